"""Opening hours that may have been typed by a twelve-hour clock, such as 13:00 until 05:00."""

from ...scenario.clock_times import clock_minutes
from ...scenario.units import MINUTES_A_DAY, clock_text
from .amounts import duration

_HALF_A_DAY = MINUTES_A_DAY // 2
_ONE_O_CLOCK, _DAWN = 60, 6 * 60  # nobody types 00:30 for half past twelve, and few open before dawn


def by_the_afternoon(opens: int, closes: int) -> tuple[int, int] | None:
    """Return the shorter hours that may have been meant, if any. All are in minutes since midnight."""
    if _ONE_O_CLOCK <= closes < _HALF_A_DAY and closes <= opens < closes + _HALF_A_DAY:
        return opens, closes + _HALF_A_DAY
    if _ONE_O_CLOCK <= opens < _DAWN and opens + _HALF_A_DAY < closes:
        return opens + _HALF_A_DAY, closes
    return None


def hours_text(opens: int, closes: int) -> str:
    """13:00 until 05:00 the next day, which is 16 h."""
    length = duration((closes - opens) % MINUTES_A_DAY or MINUTES_A_DAY, "minute")
    overnight = " the next day" if closes <= opens else ""
    return f"{clock_text(opens)} until {clock_text(closes)}{overnight}, which is {length}"


def doubt_about_hours(opens: str, closes: str) -> str:
    """Ask about these clock times if one may be meant for the afternoon. Otherwise say nothing."""
    given = clock_minutes(opens), clock_minutes(closes)
    if not (shorter := by_the_afternoon(*given)):
        return ""
    start, end = map(clock_text, shorter)
    return f"Did you mean {start} until {end}? These figures are for {hours_text(*given)}."
