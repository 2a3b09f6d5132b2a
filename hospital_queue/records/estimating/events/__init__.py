"""Logs with a row for each event of a visit."""
