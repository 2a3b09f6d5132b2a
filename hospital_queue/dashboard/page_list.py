"""The pages."""

from pathlib import Path

VIEWS = Path(__file__).parent / "views"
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


def page_file(name: str) -> Path:
    """The script of one of the `PAGES`."""
    return VIEWS / f"{name}.py"
