"""Bands of time waited, such as “0-6 weeks” or “18 months +”, as whole weeks."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from ...model.errors import Refused
from ...model.inputs import quoted
from ...model.waiting_list import MOST_BANDS, WEEKS_A_YEAR, Band, checked_bands

WEEKS = "w"
_IN_WEEKS = {WEEKS: 1, "m": WEEKS_A_YEAR / 12, "y": WEEKS_A_YEAR, "d": 1 / 7}
_UNIT = re.compile(
    r"(?<![a-z])(?:w(?:eeks?|ks?)?|m(?:onths?|ths?|es(?:es)?)?|y(?:ears?|rs?)|d(?:ays?|[ií]as)?)(?![a-z])"
)
_UNDER, _OVER = r"(?:<=?|≤|under|less than|up to|lt)", r"(?:>=?|≥|gt|over|more than|greater than)"
_BETWEEN = re.compile(rf"{_OVER}? ?(?P<start>\d+) ?(?:-|–|—|to|and|a)? ?{_UNDER}? ?(?<!\d)(?P<end>\d+)")
_BELOW = re.compile(rf"{_UNDER} ?(?P<end>\d+)")
_ABOVE = re.compile(rf"{_OVER} ?(\d+)|(\d+) ?(?:\+|plus|or more|(?:and|or) over)")


class Span(NamedTuple):
    """As it was written, in its own `unit`, if it gave one. One with no `end` takes in all who have waited longer."""

    start: int
    end: int | None
    unit: str | None
    may_hold_its_end: bool = True

    def weeks(self, count: int) -> int:
        return round(count * _IN_WEEKS[self.unit or WEEKS])

    @property
    def is_one_week(self) -> bool:
        return not self.may_hold_its_end and self.end == self.start + 1


def unit_in(text: str) -> str | None:
    units = {word[0] for word in _UNIT.findall(text)}
    if len(units) > 1:
        raise Refused(f"{quoted(text)} mixes units of time: give both ends of a band in the same one")
    return units.pop() if units else None


def span_of(label: str) -> Span | None:
    """Of a label in lower case that says nothing else."""
    unit, text = unit_in(label), " ".join(_UNIT.sub(" ", label).split()).strip(" ,;:=")
    if match := _BETWEEN.fullmatch(text):
        return Span(int(match["start"]), int(match["end"]), unit, not re.search(_UNDER, text))
    if match := _BELOW.fullmatch(text):
        return Span(0, int(match["end"]), unit)
    if match := _ABOVE.fullmatch(text):
        return Span(int(match[1] or match[2]), None, unit)
    return Span(int(text), int(text) + 1, unit, may_hold_its_end=False) if text.isdecimal() else None


def _ends(spans: Sequence[Span]) -> list[int | None]:
    """In weeks. Bands such as 0-5, 6-12 hold their last week, but none runs into the next."""
    holding = {a.unit for a, b in pairwise(spans) if a.may_hold_its_end and (a.end, a.unit) == (b.start - 1, b.unit)}
    ends: list[int | None] = []
    for span, following in zip_longest(spans, spans[1:]):
        end = None if span.end is None else span.weeks(span.end)
        meets_the_next = following is not None and end == following.weeks(following.start)
        holds_its_end = span.unit in holding and span.may_hold_its_end and not meets_the_next
        ends.append(span.weeks(span.end + 1) if span.end is not None and holds_its_end else end)
    return ends


def open_end(start: int, patients: float, before: Band | None) -> int:
    """It is as wide as the band before it, or wider if its weeks would then be fuller than that one's."""
    if before is None:
        return start + 1
    times_as_many = patients / before.patients if before.patients else 1
    return min(start + math.ceil((before.end - before.start) * max(times_as_many, 1)), MOST_BANDS)


def as_bands(rows: Sequence[tuple[Span, float]]) -> tuple[Band, ...]:
    """Each row has a band and its patients."""
    rows = sorted(rows, key=lambda row: row[0].weeks(row[0].start))
    bands: list[Band] = []
    for (span, patients), end in zip(rows, _ends([span for span, _ in rows]), strict=True):
        start, before = span.weeks(span.start), bands[-1] if bands else None
        bands.append(Band(start, open_end(start, patients, before) if end is None else end, patients))
    return checked_bands(bands)


def between_thresholds(rows: Sequence[tuple[Span, float]], total: float) -> list[tuple[Span, float]]:
    """Bands that do not overlap, from counts such as “over 18 weeks” and “over 52 weeks” in a list of that `total`."""
    over = [(0, total), *sorted((span.weeks(span.start), count) for span, count in rows)]
    closed = [(Span(start, end, WEEKS), count - beyond) for (start, count), (end, beyond) in pairwise(over)]
    start, count = over[-1]
    return [*closed, (Span(start, None, WEEKS), count)]
