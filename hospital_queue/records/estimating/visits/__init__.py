"""Logs with a row for each visit."""
