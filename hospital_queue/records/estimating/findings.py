"""What a file says about a clinic, and the intervals around it. Rates are per hour."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import gammaincinv, stdtrit

from ...model.clinic import Array
from ...model.errors import Refused
from ...model.list_past import Count, Stretch, last_year
from ...model.waiting_list import Band

FITTED = (
    "arrival_rate", "primary_rate", "primary_cv", "secondary_rate", "secondary_cv", "secondary_share", "batch_size",
    "servers", "prevalence",
)  # fmt: skip
PATTERN = ("group_size", "arrival_cv")
Z = 1.959964
_MOST_NAMED, _LONGEST_NAME = 40, 60


class Interval(NamedTuple):
    """A 95% interval, and the rows behind it. `high` is None for a count that may be more than was seen."""

    value: float
    low: float
    high: float | None
    rows: int

    def times(self, factor: float) -> "Interval":
        return Interval(self.value * factor, self.low * factor, self.high and self.high * factor, self.rows)


class UsualBook(NamedTuple):
    """An appointment book's average day, in minutes since midnight. It is no real day's list."""

    clocks: tuple[float, ...]
    closes: float
    no_show: float | None
    lateness: float | None  # None if the book has no times of arrival
    lateness_sd: float


class DayFound(NamedTuple):
    """Those who come on one weekday. Times are in hours since midnight, and None if the file has only dates.

    `rates` are per hour, for slots of so many `minutes` from the hour in which it opens. An even pace has none.
    """

    opens: float | None
    closes: float | None
    at_random: float
    rates: tuple[float, ...] = ()
    minutes: int = 60
    deliveries: tuple[tuple[float, float], ...] = ()  # the time and the size of each


WeekFound = tuple[DayFound | None, ...]
"""From Monday, with None for a day on which nobody comes."""


class Runs(NamedTuple):
    """A step that is done in batches. One starts with the `fewest`, or once somebody has waited for the `timer`."""

    size: int
    fewest: int = 1
    timer: float | None = None  # hours


class StepFound(NamedTuple):
    """One step of a log. `share` is of all visits, and what the log cannot tell is None."""

    name: str
    share: float
    then: dict[str, float]  # what comes straight after it; the rest go home
    minutes: float | None
    cv: float | None
    mean_wait_minutes: float | None
    gap_minutes: float | None  # since the step before started, if this one has only one stamp
    team: "Team"
    place: "PlaceInTheRoute"
    by_type: "TimesByType | None" = None
    runs: Runs | None = None


class TimesByType(NamedTuple):
    """Each type's own average, and the variation within a type."""

    minutes: dict[str, float]
    cv: float


class Team(NamedTuple):
    """Who does one or more steps. It has no `name` if nothing shows that the step needs anybody."""

    name: str | None
    servers: int | None  # if the log shows a limit
    most_at_once: int
    is_named: bool = False  # whether the log says who did each step

    @property
    def is_a_lower_limit(self) -> bool:
        """Whether there may be more of them than were ever seen at work together."""
        return self.servers is None and not self.is_named


class PlaceInTheRoute(NamedTuple):
    """A step as a row of a table that is read from the top. Its `chance` is for those who come to that row."""

    chance: float
    only_after: str | None
    only_for: str | None
    back_to: str | None
    back_share: float


class ListFound(NamedTuple):
    """A waiting list's referrals and removals in a week, and its size when it was last `counted`.

    `to_the_day` counts those in each week who have waited no day more. Its `past` ends with the last count.
    """

    referrals: Interval | None = None
    removals: Interval | None = None
    size: float | None = None
    bands: tuple[Band, ...] = ()
    counted: dt.date | None = None
    to_the_day: tuple[float, ...] = ()
    past: tuple[Count, ...] = ()

    @property
    def last_year(self) -> Stretch | None:
        return last_year(self.past)


class TypesFound(NamedTuple):
    """What sets types apart, besides their times. Those with a higher priority go first, after `sorted_at`."""

    by_hour: dict[str, tuple[float, ...]]  # their arrivals in each hour from midnight, unless all come alike
    priorities: dict[str, int]
    sorted_at: str | None = None


@dataclass(eq=False)
class WorkLog:
    """A row each time that somebody had a step, with times in seconds on the service's own clock.

    Its columns are the visit and its `arrival`, the step, the wait, the start and the end, a number for the `person`
    who did it (-1 for none), and whether the row `leads` its batch.
    """

    rows: pd.DataFrame = field(repr=False)
    dated: bool


@dataclass(eq=False)
class Findings:
    """Holds no names or ids. `warnings` bear on the estimates; `notes` say how the file was read."""

    estimates: dict[str, Interval] = field(default_factory=dict)
    rows_used: int = 0
    skipped: pd.DataFrame = field(default_factory=lambda: pd.DataFrame({"row": [], "reason": []}))
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    daily: pd.DataFrame | None = None  # date, arrival_rate
    profile: pd.DataFrame | None = None  # weekday (-1 if unknown), hour, arrivals, hours, counted
    waits: Array | None = field(default=None, repr=False)  # hours, in order of arrival
    longest_queue: int = 0
    dates: int = 0  # how many different ones; 0 if the file has none
    no_show: Interval | None = None  # the share of uncancelled bookings that were missed
    book: UsualBook | None = None
    books: tuple[UsualBook | None, ...] = ()  # for each weekday from Monday
    walk_ins: WeekFound = ()  # beside a book
    looks_booked: bool = False
    is_uneven: bool = False  # whether demand trends, or comes in bursts
    gave_up: int = 0
    pattern: dict[str, float] = field(default_factory=dict)  # `group_size` and `arrival_cv`, where they are not 1
    steps: list[StepFound] = field(default_factory=list)
    only_step: StepFound | None = None  # of a file that has no `steps`
    has_stays: bool = False
    week: WeekFound = ()
    log: WorkLog | None = None
    types: dict[str, float] = field(default_factory=dict)  # their shares
    by_type: TypesFound | None = None
    waiting_list: ListFound | None = None
    slips: int = 0  # times that could not be right, in rows that were used all the same
    hours_a_day: float | None = None  # behind the arrival rate, if the file has no times of day
    period: str = ""  # that each row of a table of totals covers

    @property
    def every_step(self) -> list[StepFound]:
        return [self.only_step] if self.only_step else self.steps

    @property
    def has_deliveries(self) -> bool:
        return any(day and day.deliveries for day in self.week)

    @property
    def a_day(self) -> Interval | None:
        """The arrivals of a file with no times of day, which do not depend on its opening hours."""
        rate, hours = self.estimates.get("arrival_rate"), self.hours_a_day
        return rate.times(hours) if rate and hours else None


class Rejects:
    """The first reason why each row cannot be used."""

    def __init__(self, rows: Array, overfull: Array) -> None:
        self._rows, self._reason, self._texts = rows, np.zeros(len(rows), int), [""]
        self._outside = np.zeros(len(rows), bool)
        self.add(overfull, "it has more cells than there are column names")

    def add(self, bad: Array, reason: str) -> None:
        self._reason[bad & self.good] = len(self._texts)
        self._texts.append(reason)

    def leave_out(self, outside: Array) -> None:
        """Rows that are sound, but outside the chosen dates."""
        self._outside |= outside

    @property
    def good(self) -> Array:
        return (self._reason == 0) & ~self._outside

    def settle(self, findings: Findings) -> Array:
        """Record the skipped rows, and return the good ones. Raises if there are none."""
        bad = np.flatnonzero((self._reason > 0) & ~self._outside)
        findings.skipped = pd.DataFrame({"row": self._rows[bad], "reason": np.array(self._texts)[self._reason[bad]]})
        findings.rows_used = int(self.good.sum())
        if self._outside.any():
            findings.notes.append(f"{self._outside.sum():,} rows are outside the chosen dates.")
        if not findings.rows_used:
            why = (
                f"in row {self._rows[bad[0]]}, {self._texts[self._reason[bad[0]]]}"
                if len(bad)
                else "none is within the chosen dates"
            )
            raise Refused(f"no row can be used: {why}")
        if len(bad):
            findings.warnings.append(
                f"{len(bad):,} of {len(bad) + findings.rows_used:,} rows could not be used, and were skipped."
            )
        return self.good


def poisson_rate(count: float, hours: float, rows: int, dispersion: float = 1.0) -> Interval:
    """Garwood's exact interval, widened when counts vary more than Poisson ones."""
    events, exposure = count / dispersion, hours / dispersion
    return Interval(
        count / hours,
        (gammaincinv(events, 0.025) if count else 0) / exposure,
        gammaincinv(events + 1, 0.975) / exposure,
        rows,
    )


def proportion(hits: float, trials: float, rows: int) -> Interval:
    """Wilson's interval."""
    middle, spread = hits + Z**2 / 2, Z * np.sqrt(hits * (trials - hits) / trials + Z**2 / 4)
    return Interval(
        hits / trials, max((middle - spread) / (trials + Z**2), 0), min((middle + spread) / (trials + Z**2), 1), rows
    )


def rate_and_cv(hours: Array, rows: int) -> tuple[Interval, Interval]:
    """One over the mean duration, and the cv, each by the delta method on the log scale."""
    n, scaled = len(hours), hours / hours.mean() - 1
    cv, t = scaled.std(ddof=1), stdtrit(n - 1, 0.975)
    cv = 0.0 if cv < 1e-6 else cv
    rate, spread = 1 / hours.mean(), np.exp(t * cv / np.sqrt(n))
    wobble = np.exp(t * (scaled**2 / (2 * cv**2) - scaled).std(ddof=1) / np.sqrt(n)) if cv else 1.0
    return Interval(rate, rate / spread, rate * spread, rows), Interval(cv, cv / wobble, cv * wobble, rows)


def pooled_prevalence(positive: Array, sizes: Array, rows: int) -> Interval:
    """The prevalence at which independent patients would give the share of positive pools that was seen."""
    distinct, counts = np.unique(sizes, return_counts=True)

    def prevalence(share: float) -> float:
        if not 0 < share < 1:
            return share
        return float(brentq(lambda p: 1 - counts @ (1 - p) ** distinct / counts.sum() - share, 0, 1))

    share = proportion(positive.sum(), len(positive), rows)
    return Interval(prevalence(share.value), prevalence(share.low), prevalence(share.high or 1), rows)


def at_least(value: int, rows: int) -> Interval:
    """A count that may be more than was seen."""
    return Interval(value, value, None, rows)


def named_in_full(names: Sequence[str]) -> str:
    """Some of a file's own names, for a note."""
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(f"“{name[:_LONGEST_NAME]}”" for name in names[:_MOST_NAMED]) + more
