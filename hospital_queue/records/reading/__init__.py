"""From a file's bytes to a table, and from its cells to numbers and times."""
