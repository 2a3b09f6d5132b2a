"""A day as somebody would type it: times, hours, sizes or shares, and figures by the hour."""

import math
import re
from collections.abc import Sequence

import numpy as np

from ...model.errors import Refused
from ...model.inputs import quoted
from ..clock_times import clock_minutes, clock_words
from ..units import MINUTES_A_DAY, clock_text, tidied
from .days import MAX_DELIVERIES, Delivery
from .hours import ALL_DAY, MINUTES_AN_HOUR, Hours, Profile

_ALL_DAY = ("all day", "any time", "round the clock", "24 hours", "24/7")
_BY_NAME = dict.fromkeys(("24", "24:00", "24.00", "2400", "midnight"), "00:00") | {"noon": "12:00", "midday": "12:00"}
_MAYBE_AFTERNOON = re.compile(r"[1-6]([:.h]\d\d)?")
_ON_A_TWELVE_HOUR_CLOCK = re.compile(r"[1-9]([:.h]\d\d)?|1[01]")
_NOON, _AFTERNOON = MINUTES_A_DAY / 2, "13:00"
_AMOUNT = re.compile(r"(\d+(?:\.\d+)?)(%?)", re.ASCII)
_ROUNDING = 0.0101  # of the day's total, so that three deliveries may each bring 33%
_LONGEST_FIGURES = 5000  # characters


def _unclear(text: str) -> Refused:
    one, other = _readings(text)
    return Refused(f"{quoted(text)} could be night or day: write {one} or {other}")


def _clock(text: str) -> str:
    if text.lower() in _BY_NAME:
        return _BY_NAME[text.lower()]
    if _MAYBE_AFTERNOON.fullmatch(text):
        raise _unclear(text)
    return clock_text(clock_minutes(text))


def _readings(text: str) -> list[str]:
    """The morning's and the afternoon's, if it could be either."""
    is_either = _ON_A_TWELVE_HOUR_CLOCK.fullmatch(text)
    return [clock_text(clock_minutes(text) + later) for later in (0, _NOON)] if is_either else []


def _closing(text: str, opens: str) -> str:
    """As people say it: "8 to 5" ends at 17:00, and "22 to 6" at 06:00. "18 to 7" is unclear."""
    if not (readings := _readings(text)):
        return _clock(text)
    morning, afternoon = readings
    if not morning <= opens < afternoon:
        return morning
    if opens >= _AFTERNOON:
        raise _unclear(text)
    return afternoon


def times_in(text: str) -> list[str]:
    words = clock_words(re.sub(r"\band\b", " ", text))
    if len(words) > MAX_DELIVERIES:
        raise Refused(f"at most {MAX_DELIVERIES} deliveries may come in a day; got {len(words):,}")
    return list(map(_clock, words))


def hours_in(text: str) -> Hours:
    """Such as 08:00 to 20:00, or 8am-8pm. No text is all day."""
    if text.strip().lower() in ("", *_ALL_DAY):
        return ALL_DAY
    ends = re.split(r"\s*(?:[-–—]|\bto\b|\buntil\b)\s*", text.strip().lower().removeprefix("from "))
    if len(ends) != 2:
        raise Refused(f"{quoted(text)} is not two clock times, such as 08:00 to 20:00")
    start, end = ends
    hours = Hours(start=_clock(start), end=_closing(end, _clock(start)))
    if end.endswith("pm") and any(reading < hours.end for reading in _readings(start)[1:]):  # as in 7-11pm
        raise _unclear(start)
    return hours


def _amounts_in(text: str, couriers: int) -> list[str]:
    """A comma parts two of them, unless it must be that of 1,200."""
    for spelling in (text, re.sub(r"(?<=\d),(?=\d{3}\b)", "", text)):
        if len(amounts := re.findall(r"[^\s,;]+", re.sub(r"\s+%", "%", spelling))) == couriers:
            return amounts
    raise Refused(f"{quoted(text)} must have one size or share for each delivery, and there are {couriers}")


def _size(text: str, samples: float) -> float:
    if not (match := _AMOUNT.fullmatch(text)):
        raise Refused(f"{quoted(text)} is not a size such as 200, or a share such as 35%")
    return float(match[1]) * (samples / 100 if match[2] else 1)


def sizes_text(deliveries: Sequence[Delivery], has_a_rest: bool) -> str:
    """Equal sizes go without saying, unless some also come at random."""
    sizes = [one.size for one in deliveries]
    if len(set(sizes)) < 2 and not has_a_rest:
        return ""
    return ", ".join(f"{size:.8f}".rstrip("0").rstrip(".") for size in sizes)


def deliveries_in(times: str, sizes: str, total: float, has_a_rest: bool) -> tuple[Delivery, ...]:
    """Return the deliveries that bring all of the total; or only part, if it `has_a_rest`."""
    if not (clocks := times_in(times)):
        raise Refused("give the time of each delivery, such as 10:00, 13:00")
    if has_a_rest and not sizes.strip():
        raise Refused("give each delivery's size or share, so that the rest can come one by one")
    each = [_size(text, total) for text in _amounts_in(sizes, len(clocks))] if sizes.strip() else [1.0] * len(clocks)
    brought = tidied(float(sum(each)))
    if sizes.strip() and not (brought < total if has_a_rest else math.isclose(brought, total, rel_tol=_ROUNDING)):
        remedy = "" if brought >= total else ": say that the rest come one by one, or write shares as in 35%"
        raise Refused(f"the deliveries bring {brought:,.10g}, and {total:,.10g} come in all{remedy}")
    factor = 1 if has_a_rest else total / brought
    return tuple(Delivery(time=time, size=size * factor) for time, size in zip(clocks, each, strict=True))


def figures_in(text: str, hours: Hours) -> Profile:
    """Return a pasted row or column, with a figure for each hour or each half-hour from opening.

    Any clock times beside the figures are passed over.
    """
    without_clocks = re.sub(r"\d{1,2}:\d\d(:\d\d)?|[-–—](?=\s|\d{1,2}:)|\bto\b", " ", text[:_LONGEST_FIGURES])
    words = re.findall(r"[^\s,;]+", without_clocks)
    if odd := [word for word in words if not _AMOUNT.fullmatch(word)]:
        raise Refused(f"{quoted(odd[0])} is not a number from 0 up: give only the figures, such as 12, 20, 18")
    slots = {len(hours.edges(minutes)) - 1: minutes for minutes in (MINUTES_AN_HOUR // 2, MINUTES_AN_HOUR)}
    if len(words) not in slots:
        wanted = f"{min(slots)} figures for the hours, or {max(slots)} for the half-hours"
        raise Refused(f"{hours} takes {wanted}, and there are {len(words):,}")
    lengths = np.diff(hours.edges(slots[len(words)])) * MINUTES_AN_HOUR / slots[len(words)]
    values = [tidied(float(word.removesuffix("%")) / length) for word, length in zip(words, lengths, strict=True)]
    if not any(values):
        raise Refused("the figures are all 0")
    return Profile(start=hours.start, minutes=slots[len(words)], values=values)
