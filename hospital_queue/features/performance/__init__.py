"""How does the clinic do in the long run? Most other questions start from this answer."""
