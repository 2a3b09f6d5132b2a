"""Logs of a clinic of several steps: a start and an end column for each, a row for each, or events."""
