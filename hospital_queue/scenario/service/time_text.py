"""Lengths of time as somebody would type them: 15 min, 2.5 h, 4.6 days, or 8 to 22 min. They are held in hours."""

import math
import re

from ...model.errors import Refused
from ...model.inputs import MAX_DURATION, quoted
from ..units import HOURS, tidied
from .spread import MOST_CV, MOST_CV_OF_A_TENTH, range_of

UNITS = {"s": 1 / 3600, "min": HOURS["minute"], "h": 1.0, "days": HOURS["day"]}
_SPELLINGS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), UNITS["s"]),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), UNITS["min"]),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), UNITS["h"]),
    **dict.fromkeys(("d", "day", "days"), UNITS["days"]),
    **dict.fromkeys(("week", "weeks"), HOURS["week"]),
}
_FROM = {"days": 2, "h": 2, "min": 1, "s": 0}  # the least of each unit that a time is written in
_AMOUNT = r"(\d+(?:\.\d*)?|\.\d+) ?([a-z]*) ?"
_ALWAYS_THE_SAME = ("always the same", "the same", "same", "fixed", "0")
_LONGEST_TEXT = 40


def unit_for(time: float) -> str:
    """Return the largest of the `UNITS` that it is a round number of; or failing that, the largest that suits it."""
    suiting = [unit for unit, least in _FROM.items() if time / UNITS[unit] >= least * (1 - 1e-9)]
    round_in = [unit for unit in suiting[:2] if math.isclose(time / UNITS[unit], round(time / UNITS[unit], 2))]
    return (round_in or suiting)[0] if time else "min"


def figure(time: float, unit: str, digits: int = 6) -> str:
    return f"{float(f'{time / UNITS[unit]:.{digits}g}'):.9f}".rstrip("0").rstrip(".")


def time_text(time: float) -> str:
    return f"{figure(time, unit_for(time))} {unit_for(time)}"


def _amounts(text: str) -> list[tuple[str, str]]:
    plain = " ".join(text.lower().split())
    amounts = re.findall(_AMOUNT, plain) if len(plain) <= _LONGEST_TEXT else []
    is_all_of_it = amounts and not re.sub(_AMOUNT, "", plain)
    units = [unit for _, unit in amounts]
    if not is_all_of_it or not (units == [""] or all(unit in _SPELLINGS for unit in units)):
        raise Refused(f"{quoted(text)} is not a time such as 15 min, 90 s, 2.5 h or 4.6 days")
    return amounts


def time_in(text: str, bare: float = UNITS["min"]) -> float:
    """A number with no unit is of this many hours each."""
    time = tidied(sum(float(number) * _SPELLINGS.get(unit, bare) for number, unit in _amounts(text)))
    if time > MAX_DURATION:
        raise Refused(f"{quoted(text)} is too long")
    return time


def range_text(shortest: float, longest: float, digits: int = 6) -> str:
    unit = unit_for(float(f"{longest / UNITS[unit_for(longest)]:.{digits}g}") * UNITS[unit_for(longest)])
    return f"{figure(shortest, unit, digits)} to {figure(longest, unit, digits)} {unit}"


def spread_text(mean: float | None, cv: float) -> str:
    """Return the range that most take; or the variation itself, if a range would not show it."""
    if not cv:
        return _ALWAYS_THE_SAME[0]
    return range_text(*range_of(mean, cv), digits=2) if mean and cv <= 1 else f"± {100 * cv:.4g}%"


def longest_tenth_text(mean: float, cv: float) -> str:
    """Return the time that one in ten take longer than; or the variation itself, if that would not show it."""
    if not 0 < cv <= MOST_CV_OF_A_TENTH:
        return spread_text(mean, cv)
    unit = "days" if mean >= UNITS["days"] else unit_for(mean)
    return f"{figure(range_of(mean, cv)[1], unit, digits=3)} {unit}"


def spread_in(text: str, mean: float | None) -> float | tuple[float, float]:
    """Return a cv, or the two ends of a range. Numbers with no unit have that of the `mean`."""
    plain = text.strip().lower()
    if plain in _ALWAYS_THE_SAME:
        return 0.0
    if percentage := re.fullmatch(r"(?:±|\+/?-)? ?(\d{1,6}(?:\.\d+)?) ?%", plain):
        if (cv := tidied(float(percentage[1]) / 100)) > MOST_CV:
            raise Refused(f"a time can vary by at most ± {MOST_CV:.0%}")
        return cv
    if len(ends := re.split(r"\s*(?:[-–—]|\bto\b)\s*", plain)) != 2 or not all(ends):
        raise Refused(f"{quoted(text)} is not a range such as 8 to 22 min, “always the same”, or ± 30%")
    bare = _SPELLINGS.get(_amounts(ends[1])[0][1], UNITS[unit_for(mean or 0)])
    shortest, longest = (time_in(end, bare) for end in ends)
    if shortest > longest:
        raise Refused(f"in {quoted(text)}, the shorter time must come first")
    return shortest, longest
