"""The source paper: its own two algorithms, its figures and its printed tables."""
