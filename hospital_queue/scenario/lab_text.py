"""A laboratory's day as somebody would type it: times, hours, and sizes or shares."""

import math
import re
from dataclasses import replace
from typing import NamedTuple

from ..model.errors import Refused
from ..model.inputs import quoted
from .diaries import clock_minutes, clock_words
from .lab_days import ALL_DAY, MAX_COURIERS, Delivery, Hours, LabDay
from .units import MINUTES_A_DAY, clock_text, tidied

_ALL_DAY = ("all day", "any time", "round the clock")
_BY_NAME = dict.fromkeys(("24", "24:00", "24.00", "2400", "midnight"), "00:00") | {"noon": "12:00", "midday": "12:00"}
_MAYBE_AFTERNOON = re.compile(r"[1-6]([:.h]\d\d)?")
_ON_A_TWELVE_HOUR_CLOCK = re.compile(r"[1-9]([:.h]\d\d)?|1[01]")
_NOON, _AFTERNOON = MINUTES_A_DAY / 2, "13:00"
_AMOUNT = re.compile(r"(\d+(?:\.\d+)?)(%?)", re.ASCII)
_ROUNDING = 0.0101  # of the day's samples, so that three couriers may each bring 33%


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
    if len(words) > MAX_COURIERS:
        raise Refused(f"at most {MAX_COURIERS} couriers may come in a day; got {len(words):,}")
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
    raise Refused(f"{quoted(text)} must have one size or share for each courier, and there are {couriers}")


def _size(text: str, samples: float) -> float:
    if not (match := _AMOUNT.fullmatch(text)):
        raise Refused(f"{quoted(text)} is not a size such as 200, or a share such as 35%")
    return float(match[1]) * (samples / 100 if match[2] else 1)


class Arrivals(NamedTuple):
    """The three boxes that say when a day's samples come. With all of them empty, that is steadily, all day."""

    couriers: str = ""
    sizes: str = ""
    steady: str = ""  # the hours in which the rest come

    @classmethod
    def of(cls, day: LabDay) -> "Arrivals":
        sizes = [one.samples for one in day.deliveries]
        go_without_saying = len(set(sizes)) < 2 and not day.steady_samples
        return cls(
            ", ".join(one.time for one in day.deliveries),
            "" if go_without_saying else ", ".join(f"{size:.8f}".rstrip("0").rstrip(".") for size in sizes),
            str(day.steady_hours) if day.steady_samples else "",
        )

    def _sizes(self, couriers: int, samples: float) -> list[float]:
        if self.sizes.strip():
            return [_size(text, samples) for text in _amounts_in(self.sizes, couriers)]
        if couriers and self.steady.strip():
            raise Refused("give each courier's size or share, so that the rest can come steadily")
        return [samples / couriers for _ in range(couriers)]

    def day(self, samples: float) -> LabDay:
        """On which so many come in all."""
        times, steady_hours = times_in(self.couriers), hours_in(self.steady)
        sizes = self._sizes(len(times), samples)
        brought, has_a_rest = tidied(float(sum(sizes))), bool(self.steady.strip()) or not times
        if not (brought < samples if has_a_rest else math.isclose(brought, samples, rel_tol=_ROUNDING)):
            remedy = "" if brought >= samples else ": say when the rest come, or write shares as in 35%"
            raise Refused(f"the couriers bring {brought:,.10g} samples, and {samples:,.10g} come in all{remedy}")
        deliveries = (Delivery(time=time, samples=size) for time, size in zip(times, sizes, strict=True))
        day = LabDay(deliveries=tuple(deliveries))
        if has_a_rest:
            return replace(day, steady_samples=tidied(samples - brought), steady_hours=steady_hours)
        return day.scaled(samples / brought)
