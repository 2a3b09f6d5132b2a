"""Names in Arabic or Hebrew, within English sentences."""

import re

_LEFT_TO_RIGHT_MARK = "\u200e"
_RIGHT_TO_LEFT = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_END_OF_SUCH_A_NAME = re.compile(f"(?<=[{_RIGHT_TO_LEFT}])(?= ?[,.:;·”(≈]|$)")


def in_reading_order(text: str) -> str:
    """Mark where each such name ends. A browser would otherwise draw the next number on the wrong side of it."""
    return _END_OF_SUCH_A_NAME.sub(_LEFT_TO_RIGHT_MARK, text)
