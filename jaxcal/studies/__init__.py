"""One module for each kind of job: records in, typed rows out. It formats nothing."""
