"""Clock times as people type them, in minutes since midnight."""

import re
from itertools import pairwise

from ..model.errors import Refused
from ..model.inputs import quoted
from .units import MINUTES_A_DAY, clock_text

_DAWN, _LONGEST_PAUSE = 6 * 60, 3 * 60
_CLOCK = re.compile(r"(\d{1,2})(?:[:.h]?([0-5]\d)(?::00)?|h)?([ap]m)?", re.ASCII)


def clock_minutes(text: str) -> int:
    """9:30, 09.30, 0930, 9h30 or 9:30 pm."""
    match = _CLOCK.fullmatch(text.lower().replace(" ", ""))
    hour, minute, half = (int(match[1]), int(match[2] or 0), match[3]) if match else (MINUTES_A_DAY, 0, None)
    if hour > (12 if half else 23):
        raise Refused(f"{quoted(text)} is not a clock time such as 09:30")
    return 60 * (hour % 12 + 12 * (half == "pm") if half else hour) + minute


def clock_words(text: str) -> list[str]:
    """A list's items, each with any am or pm that follows it."""
    return re.findall(r"[^\s,;]+(?: ?[ap]m\b)?", text, re.IGNORECASE)


def clocks_in(text: str) -> list[int]:
    """The times in a pasted list."""
    clocks = list(map(clock_minutes, clock_words(text)))
    for earlier, later in pairwise(sorted(clocks)):
        if earlier < _DAWN and later - earlier > _LONGEST_PAUSE:
            night, afternoon = clock_text(earlier), clock_text(earlier + MINUTES_A_DAY / 2)
            raise Refused(f"{night} is at night, long before the other bookings: for the afternoon, write {afternoon}")
    return clocks
