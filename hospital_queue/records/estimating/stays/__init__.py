"""A row for each stay in a bed."""
