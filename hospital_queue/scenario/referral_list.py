"""A service whose patients wait weeks on a list: its referrals, its slots, and a target by a date."""

import datetime as dt
import re
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..model.clinic import Array
from ..model.costs import MOST
from ..model.errors import Field, Refused
from ..model.inputs import Checked, described, inputs_of, quoted
from ..model.pathway.definition import list_of
from ..model.waiting_list import (
    MAX_SLOTS,
    MAX_WAITED,
    MAX_WAITING,
    MAX_WEEKS,
    WEEKS_A_YEAR,
    Band,
    WaitingList,
    checked_bands,
    spread,
)
from .definition import Scenario
from .units import tidied
from .wording import Kind

YEAR = 52  # weeks
STRICTLY, MOSTLY, IN_ANY_ORDER = 1.0, 0.8, 0.0
ORDERS = {STRICTLY: "Strictly in turn", MOSTLY: "Mostly in turn", IN_ANY_ORDER: "In any order"}
MOST_CLOSED = 26  # weeks of a year
_MOST_REFERRALS, _LARGEST_CLINIC = 1_000_000, 10_000
YEARS = range(2000, 2200)
_LEAP_YEAR = 2000


def _as_in_the_model(name: str, default: float, **changes: Any) -> Any:
    return field(default=default, metadata={"input": replace(inputs_of(WaitingList)[name], **changes)})


def _date(text: object) -> dt.date | None:
    try:
        return dt.date.fromisoformat(text) if isinstance(text, str) and re.fullmatch(r"\d+-\d+-\d+", text) else None
    except ValueError:
        return None


# fmt: off
@dataclass(frozen=True, kw_only=True)
class ReferralList(Scenario, Checked):
    """Week 1 starts on the day after the list was `counted`, which is today unless it is given.

    With `bands`, `waiting` is their total. `closed` has days such as 12-25, whose week has no slots in any year.
    """

    kind = Kind(
        key="waiting_list", label="Waiting list", clinic="list", in_sight=(), keeps_symbols=(), command="waiting-list",
    )

    unit: str = "week"
    counted: str | None = None
    referrals: float = described(260.0, "Referrals a week", "number", 0.1, _MOST_REFERRALS, "Those who join the list.")
    growth: float = described(0.0, "Growth in referrals a year", "share", -0.5, 0.5, "Below 0 if they are falling.")
    slots: float = described(
        250.0, "Slots a week", "number", 0, MAX_SLOTS, "For patients on this list, missed or not.")
    for_weeks: int | None = described(None, "Slots change after, weeks", "count", 1, MAX_WEEKS, "")
    later_slots: float | None = described(None, "Slots a week after that", "number", 0, MAX_SLOTS, "")
    closed: tuple[str, ...] = ()
    waiting: float = described(1400.0, "Waiting now", "number", 0, MAX_WAITING, "Include any who have an appointment.")
    bands: tuple[Band, ...] = ()
    no_show: float = _as_in_the_model("no_show", 0.0, high=0.9)
    rebook: float = _as_in_the_model("rebook", 1.0)
    in_turn: float = _as_in_the_model("in_turn", MOSTLY)
    leave: float = _as_in_the_model("leave", 0.0, high=0.5)
    share: float = described(0.92, "Share of the list", "share", 0.01, 0.999, "For “nobody”, ask for 99.9%.")
    within: int = described(18, "Has waited under, weeks", "count", 1, MAX_WAITED, "")
    by: int = described(YEAR, "Weeks to get there", "count", 1, MAX_WEEKS, "")
    clinic_size: float | None = described(
        None, "Patients in one clinic", "number", 1, _LARGEST_CLINIC, "Or in one session or theatre list.")
    slot_price: float = described(0.0, "Cost of one extra slot", "price", 0, MOST, "")
    # fmt: on

    def __post_init__(self) -> None:
        Scenario.__post_init__(self)
        object.__setattr__(self, "bands", checked_bands(self.bands))
        if self.bands:
            object.__setattr__(self, "waiting", tidied(sum(band.patients for band in self.bands)))
        Checked.__post_init__(self)
        if self.unit != "week":
            raise Refused(Field("unit"), " must be week, for a waiting list")
        self._check_the_dates()
        if self.waiting > self.referrals * MAX_WAITED and not self.bands:
            raise Refused(
                f"{self.waiting:,.0f} waiting is over {MAX_WAITED} weeks of referrals at {self.referrals:g} a week: "
                "check both, or give the list by weeks waited"
            )

    def _check_the_dates(self) -> None:
        day = dt.date.today() if self.counted is None else _date(self.counted)
        if day is None or day.year not in YEARS:
            raise Refused(Field("counted"), " must be a date such as 2026-03-31; got ", quoted(self.counted))
        object.__setattr__(self, "counted", day.isoformat())
        object.__setattr__(self, "closed", tuple(sorted(set(list_of("closed", self.closed, str, 0, MOST_CLOSED)))))
        for text in self.closed:
            if _date(f"{_LEAP_YEAR}-{text}") is None:
                raise Refused(Field("closed"), " must have days of the year, such as 12-25; got ", quoted(text))

    def date(self, week: float) -> dt.date:
        """On which it ends."""
        return dt.date.fromisoformat(str(self.counted)) + dt.timedelta(weeks=week)

    @cached_property
    def is_open(self) -> Array:
        """In each week from 1."""
        days = np.datetime64(self.counted) + np.arange(1, 7 * MAX_WEEKS + 1)
        is_closed = np.isin([str(day)[len("yyyy-") :] for day in days], self.closed)
        return is_closed.reshape(MAX_WEEKS, 7).sum(axis=1) == 0

    @property
    def closed_weeks(self) -> list[int]:
        """Of the coming year, from 1."""
        return (np.flatnonzero(~self.is_open[:YEAR]) + 1).tolist()

    def closed_in(self, weeks: list[int]) -> Self:
        """Each week is remembered by its middle day, or the day before if that is one which few years have."""
        days = (f"{self.date(week - 0.5):%m-%d}".replace("02-29", "02-28") for week in weeks)
        return replace(self, closed=tuple(days))

    @property
    def used_share(self) -> float:
        """Of a year's slots, if it were never closed: those that take somebody off the list."""
        return (1 - self.model.back_on_the_list) * (1 - len(self.closed) / YEAR)

    @property
    def changes_slots(self) -> bool:
        return self.for_weeks is not None and self.later_slots is not None

    @property
    def when_open(self) -> Array:
        """The slots of each week from 1, if it is open."""
        slots = np.full(MAX_WEEKS, self.slots)
        if self.changes_slots:
            slots[self.for_weeks :] = self.later_slots
        return slots

    @property
    def each_weeks_referrals(self) -> Array:
        return self.referrals * (1 + self.growth) ** (np.arange(MAX_WEEKS) / WEEKS_A_YEAR)

    def with_weekly(self, slots: Array | float) -> WaitingList:
        """The model, with these slots in its open weeks."""
        return WaitingList(
            referrals=self.each_weeks_referrals.tolist() if self.growth else self.referrals,
            slots=(slots * self.is_open).tolist(),
            waiting=spread(self.bands).tolist() if self.bands else self.waiting,
            **{name: getattr(self, name) for name in inputs_of(WaitingList)},
        )

    @cached_property
    def model(self) -> WaitingList:
        return self.with_weekly(self.when_open)

    def with_slots(self, first: float, weeks: int, then: float) -> Self:
        if first == then:
            return replace(self, slots=first, for_weeks=None, later_slots=None)
        return replace(self, slots=first, for_weeks=weeks, later_slots=then)

    def with_waiting(self, total: float) -> Self:
        """Any bands change in proportion."""
        if not (self.bands and self.waiting and total):
            return replace(self, waiting=total, bands=())
        scaled = (band._replace(patients=tidied(band.patients * total / self.waiting)) for band in self.bands)
        return replace(self, bands=tuple(scaled))

    def referring(self, referrals: float) -> Self:
        """So many from now on. Those on today's list have still waited as long as they had."""
        if self.bands or not self.waiting or referrals == self.referrals:
            return replace(self, referrals=referrals)
        full_weeks, rest = divmod(self.waiting, self.referrals)
        end = int(full_weeks)
        bands = [Band(0, end, tidied(self.waiting - rest)), Band(end, end + 1, tidied(rest))]
        return replace(self, referrals=referrals, bands=tuple(band for band in bands if band.patients))
