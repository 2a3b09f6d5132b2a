"""From a table to a clinic's numbers."""
