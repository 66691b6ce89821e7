"""The clauses of standards, a function each, in their own symbols and units. It knows no probability."""
