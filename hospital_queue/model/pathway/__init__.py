"""A clinic of several steps or types of patient: what it is, who comes to it, and what that comes to."""
