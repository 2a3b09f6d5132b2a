"""A waiting list's past counts, and what they show about patients who leave it unseen."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from .errors import Field, Refused
from .inputs import Checked, described, quoted
from .pathway.definition import list_of
from .waiting_list import MAX_SLOTS, MAX_WAITING

MOST_COUNTS, LEAST_GAP = 40, dt.timedelta(weeks=4)  # about three years
MOST_LEAVING = 0.5  # of the list, in a week
YEARS = range(2000, 2200)
_A_WEEK, _A_GOOD_YEAR = dt.timedelta(weeks=1), dt.timedelta(weeks=53)
_SLIGHT, _BY_CHANCE = 0.05, 2  # a difference in size: as a share of the list, and in standard deviations
_MOST_UNREPORTED = 0.4  # of the referrals. In England it is about a seventh.


def date_in(text: object) -> dt.date | None:
    try:
        return dt.date.fromisoformat(text) if isinstance(text, str) and re.fullmatch(r"\d+-\d+-\d+", text) else None
    except ValueError:
        return None


def checked_date(name: str, text: object) -> str:
    if (day := date_in(text)) is None or day.year not in YEARS:
        raise Refused(Field(name), " must be a date such as 2026-03-31; got ", quoted(text))
    return day.isoformat()


@dataclass(frozen=True, kw_only=True)
class Count(Checked):
    """The list's size on one date, with the referrals and the reported removals a week since the count before."""

    date: str
    waiting: float = described(0.0, "Waiting", "number", 0, MAX_WAITING, "")
    referrals: float | None = described(None, "Referrals a week", "number", 0, MAX_SLOTS, "")
    removals: float | None = described(None, "Removals a week", "number", 0, MAX_SLOTS, "")

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "date", checked_date("date", self.date))

    @property
    def day(self) -> dt.date:
        return dt.date.fromisoformat(self.date)

    def weeks_since(self, earlier: "Count") -> float:
        return (self.day - earlier.day) / _A_WEEK


def checked_counts(given: Sequence[Count]) -> tuple[Count, ...]:
    counts = tuple(list_of("past", given, Count, 0, MOST_COUNTS))
    if any(later.day <= earlier.day for earlier, later in pairwise(counts)):
        raise Refused(Field("past"), " must be in order of date, with one count for each")
    return counts


class Stretch(NamedTuple):
    """What happened between two counts. The flows are for a week."""

    first: Count
    last: Count
    referrals: float
    removals: float
    mean_size: float

    @property
    def weeks(self) -> float:
        return self.last.weeks_since(self.first)

    @property
    def other_removals(self) -> float:
        """Those a week who must have left in some other way, for the list to have changed as it did."""
        return max((self.size_by_the_flows - self.last.waiting) / self.weeks, 0)

    @property
    def leave(self) -> float:
        """The other removals, as a share of those who are left after a week's slots."""
        return float(f"{min(self.other_removals / max(self.mean_size - self.removals, 1), MOST_LEAVING):.3g}")

    @property
    def size_by_the_flows(self) -> float:
        """At the last count, had there been no other removals. A list always holds its last week's referrals."""
        return max(self.first.waiting + (self.referrals - self.removals) * self.weeks, self.referrals)

    @property
    def grew_unexplained(self) -> bool:
        """Whether the list is clearly longer than its referrals and removals allow."""
        slight = max(_SLIGHT * self.last.waiting, _BY_CHANCE * math.sqrt(self.referrals * self.weeks))
        return self.last.waiting - self.size_by_the_flows > slight

    @property
    def too_many_vanished(self) -> bool:
        return self.other_removals > _MOST_UNREPORTED * self.referrals


def last_year(counts: Sequence[Count]) -> Stretch | None:
    """Return the stretch from the earliest count within a year of the last, or else from the one before the last.

    It is None if the referrals or the removals of that time are not known.
    """
    if len(counts) < 2:
        return None
    recent = [count for count in counts[:-2] if counts[-1].day - count.day <= _A_GOOD_YEAR] + list(counts[-2:])
    referred = removed = waited = 0.0
    for earlier, later in pairwise(recent):
        if later.referrals is None or later.removals is None:
            return None
        weeks = later.weeks_since(earlier)
        referred += weeks * later.referrals
        removed += weeks * later.removals
        waited += weeks * (earlier.waiting + later.waiting) / 2
    weeks = recent[-1].weeks_since(recent[0])
    return Stretch(recent[0], recent[-1], referred / weeks, removed / weeks, waited / weeks)
