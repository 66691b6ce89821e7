"""One typed record for each kind of row. The JSON, the tables and the manual's list of keys all come from these."""
