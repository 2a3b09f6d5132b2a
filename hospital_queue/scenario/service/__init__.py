"""Anything that runs by the clock: its description, and how that becomes a pathway or a clinic."""
