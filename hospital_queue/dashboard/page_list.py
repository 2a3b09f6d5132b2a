"""The pages."""

SET_UP = "set_up"
PAGES = {
    "overview": "Overview",
    "what_if": "What if",
    "plan": "Plan",
    "appointments": "Appointments",
    "pooling": "Pooling",
    "day": "The day",
    "data": "Your data",
    "method": "Method",
    SET_UP: "Set up my clinic",
}
"""File names, which are also the pages' addresses, and titles."""
