"""Text that must stay text where Streamlit reads Markdown."""

import re

from ..words.direction import in_reading_order


def literal(text: str) -> str:
    """Escape every mark. Bare addresses, emoji codes and arrows are found after unescaping, so those get a joiner."""
    text = re.sub(r"(?<=[:@<])(?=\S)|(?<=www)(?=\.)|(?<=-)(?=[->])|(?<=[>~])(?==)", "\u2060", text, flags=re.IGNORECASE)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", in_reading_order(text))


def as_a_label(text: str) -> str:
    """Escape it only if it has a mark that could mean something. A screen reader would say each backslash."""
    is_plain = re.fullmatch(r"[A-Za-z](?:[^\W_]|[ ,?%()“”'’]|(?<=\w)-(?=\w))*", text) and in_reading_order(text) == text
    return text if is_plain else literal(text)
