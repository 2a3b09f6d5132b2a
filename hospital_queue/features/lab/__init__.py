"""A laboratory by the clock: how soon results come, and what to change."""
