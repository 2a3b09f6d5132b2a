"""Text that must stay text where Streamlit reads Markdown."""

import re

from ..words.direction import in_reading_order


def literal(text: str) -> str:
    """Escape every mark. Bare addresses, emoji codes and arrows are found after unescaping, so those get a joiner."""
    text = re.sub(r"(?<=[:@<])(?=\S)|(?<=www)(?=\.)|(?<=-)(?=[->])|(?<=[>~])(?==)", "\u2060", text, flags=re.IGNORECASE)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", in_reading_order(text))
