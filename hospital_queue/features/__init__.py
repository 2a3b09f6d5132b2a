"""A folder for each question that a user asks. docs/architecture.md describes the rooms that they all have."""
