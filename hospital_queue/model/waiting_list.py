"""A list of patients who wait weeks for a slot, and what becomes of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd

from .clinic import Array
from .errors import Field, Refused
from .inputs import Checked, Input, described, quoted
from .pathway.definition import list_of

MAX_WAITING, MAX_WEEKS, MAX_WAITED = 10_000_000, 260, 520
MOST_BANDS, WEEKS_A_YEAR = MAX_WAITED + 1, 365.25 / 7
MAX_SLOTS = 100_000_000  # in a week
_MOST_FOLLOW_UPS = 100

REFERRALS = Input("Referrals a week", "number", "", name="referrals", low=0, high=MAX_WAITING)
SLOTS = Input("Slots a week", "number", "", name="slots", low=0, high=MAX_SLOTS)
WAITING = Input("Waiting today", "number", "", name="waiting", low=0, high=MAX_WAITING)
URGENT, FOLLOW_UP_SLOTS = replace(REFERRALS, name="urgent"), replace(SLOTS, name="follow_up_slots", optional=True)
WEEKS = Input("Weeks ahead", "count", "", name="weeks", low=1, high=MAX_WEEKS)
WITHIN = Input("Under, weeks", "count", "", name="within", low=1, high=MAX_WAITED)
SHARE = Input("Share of the list", "share", "", name="share", low=0, high=1)
BY = replace(WEEKS, name="by")
_EDGE = Input("", "count", "", name="the weeks of each band", low=0, high=MOST_BANDS)
IN_A_BAND = Input("", "number", "", name="the patients in each band", low=0, high=MAX_WAITING)


class Band(NamedTuple):
    """Some of today's list. They have waited at least `start` whole weeks, and less than `end`."""

    start: Annotated[int, _EDGE]
    end: Annotated[int, _EDGE]
    patients: Annotated[float, IN_A_BAND]


def checked_bands(given: Sequence[Band]) -> tuple[Band, ...]:
    rows = list_of("bands", given, Band, 0, MOST_BANDS)
    bands = sorted(Band(_EDGE.check(start), _EDGE.check(end), IN_A_BAND.check(count)) for start, end, count in rows)
    if any(band.end <= band.start for band in bands):
        raise Refused(Field("bands"), " must each cover at least a week")
    for one, following in pairwise(bands):
        if one.end > following.start:
            raise Refused(Field("bands"), f" must not overlap, as two do in week {following.start}")
    return tuple(bands)


def spread(bands: Sequence[Band]) -> Array:
    """By whole weeks waited, evenly within each band."""
    counts = np.zeros(bands[-1].end)
    for start, end, patients in bands:
        counts[start:end] = patients / (end - start)
    return counts


def a_week_younger(counts: Array, some: Sequence[float]) -> Array:
    """Return these counts by weeks waited, with `some` of each week's moved to the week before."""
    moved = np.minimum(np.append(some, np.zeros(len(counts)))[: len(counts)], counts)
    moved[0] = 0
    return counts - moved + np.roll(moved, -1)


def _one_or_many(given: Any, spec: Input, most: int) -> Any:
    """A number, or a tuple with one for each week."""
    if isinstance(given, np.ndarray | pd.Series):
        given = given.tolist()
    if isinstance(given, str | bytes) or not isinstance(given, Sequence):
        return spec.check(given)
    if len(given) > most:
        raise Refused(Field(spec.name), f" may cover at most {most} weeks; got {len(given):,}")
    return tuple(map(replace(spec, optional=False).check, given))


def whole(counts: Array) -> Array:
    """Rounded so that the running total stays right: 2.5 each week is 3, 2, 3, 2."""
    return np.diff(np.floor(np.cumsum(counts) + 0.5), prepend=0)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class WaitingList(Checked):
    """`referrals`, `urgent`, `slots` and `follow_up_slots` are for every week, or a list with one for each.

    `waiting` counts today's routine patients by whole weeks waited, from 0. One number is taken to have joined at the
    first week's rate of referrals, up to this week. One week's urgent referrals are waiting too. With no
    `follow_up_slots`, follow-ups share the `slots`, after urgent patients and before routine ones.
    """

    referrals: float | Sequence[float]
    slots: float | Sequence[float]
    waiting: float | Sequence[float] = 0
    no_show: float = described(0.0, "Appointments missed", "share", 0, 1, "Or cancelled too late to fill the slot.")
    rebook: float = described(
        1.0, "Of those, booked again", "share", 0, 1, "They keep their place. The others come off the list.")
    in_turn: float = described(
        1.0, "Booked in turn", "share", 0, 1, "The share of slots that go to whoever has waited longest.")
    leave: float = described(
        0.0, "Leave unseen each week", "share", 0, 1, "The share of the list that recover, move or go elsewhere.")
    kept_for_longest: int = described(
        0, "Slots kept for the longest waiters", "count", 0, MAX_SLOTS, "Of each week's, however the others are given.")
    urgent: float | Sequence[float] = 0
    urgent_within: int = described(2, "Urgent patients are seen within, weeks", "count", 1, MAX_WAITED, "")
    follow_ups: float = described(
        0.0, "Follow-ups for each new patient", "number", 0, _MOST_FOLLOW_UPS, "On average, until they are discharged.")
    follow_up_after: int = described(
        12, "Weeks until a follow-up", "count", 1, MAX_WEEKS, "From one appointment until the next one is due.")
    follow_up_slots: float | Sequence[float] | None = None
    follow_ups_due: float | None = described(
        None, "Follow-ups falling due a week", "number", 0, MAX_WAITING,
        "For patients who have been seen already. If it is empty, it is worked out from the referrals.")
    overdue: float = described(0.0, "Follow-ups overdue now", "number", 0, MAX_WAITING, "Due, and not yet seen.")
    # fmt: on

    def __post_init__(self) -> None:
        super().__post_init__()
        for spec in (REFERRALS, URGENT, SLOTS, FOLLOW_UP_SLOTS, WAITING):
            most = MOST_BANDS if spec is WAITING else MAX_WEEKS
            object.__setattr__(self, spec.name, _one_or_many(getattr(self, spec.name), spec, most))
        if (total := self.by_weeks_waited.sum()) > MAX_WAITING:
            raise Refused(Field("waiting"), f" may add up to {MAX_WAITING:,}; got {total:,.0f}")

    def each_week(self, name: str, weeks: int) -> Array:
        """Return an input that may differ by week, from week 1."""
        given = getattr(self, name)
        if not isinstance(given, tuple):
            return np.full(weeks, given)
        if len(given) < weeks:
            raise Refused(Field(name), f" has values for {len(given)} weeks, and needs one for each of {weeks}")
        return np.array(given[:weeks])

    @cached_property
    def by_weeks_waited(self) -> Array:
        """Today's routine patients, in whole numbers, from 0 weeks."""
        if isinstance(self.waiting, Sequence):
            return whole(np.array(self.waiting or [0.0]))
        if not self.waiting:
            return np.zeros(1)
        rate = self.each_week("referrals", 1)[0]
        if self.waiting > rate * MOST_BANDS:
            raise Refused(
                Field("waiting"), f" is {self.waiting:,.0f}, which is over {MAX_WAITED} weeks of referrals at ",
                quoted(float(rate)), " a week: check both, or give the list by weeks waited",
            )  # fmt: skip
        joined_since = rate * np.arange(1, min(math.ceil(self.waiting / rate), MOST_BANDS) + 1)
        return whole(np.diff(np.minimum(joined_since, self.waiting), prepend=0))

    @property
    def back_on_the_list(self) -> float:
        """The chance that a slot leaves its patient still waiting."""
        return self.no_show * self.rebook

    @property
    def attending(self) -> float:
        """The share who came, of those whom a slot takes off the list."""
        return (1 - self.no_show) / (1 - self.back_on_the_list) if self.no_show < 1 else 0.0

    @property
    def has_follow_ups(self) -> bool:
        return bool(self.follow_ups or self.overdue or self.follow_ups_due)

    @property
    def needs_another(self) -> float:
        """The chance that somebody whom a slot takes off the list is asked back."""
        return self.attending * self.follow_ups / (1 + self.follow_ups)

    @property
    def urgent_today(self) -> float:
        return float(whole(self.each_week("urgent", 1))[0])

    @property
    def due_at_first(self) -> float:
        """The follow-ups that fall due in a week, from appointments before today."""
        if self.follow_ups_due is not None:
            return self.follow_ups_due
        return float(self.follow_ups * (self.each_week("referrals", 1)[0] + self.each_week("urgent", 1)[0]))


def share_under(waited_longer: Any, size: Any) -> Any:
    """As health services publish it. An empty list has nobody over the target."""
    return 1 - waited_longer / np.where(size > 0, size, 1)


class Parts(NamedTuple):
    """The expected numbers of urgent patients and of follow-ups, in each week from 1."""

    urgent_booked: Array
    urgent_late: Array  # of those
    falling_due: Array
    overdue: Array


class Outlook(NamedTuple):
    """What a search needs: the list's size and its share in time, in the weeks that it asked about, and the parts."""

    sizes: Array
    shares: Array
    parts: Parts


@dataclass(frozen=True, eq=False)
class Projection:
    """`weeks` has a row for each week from 1.

    `by_weeks_waited` is the expected list, with a row for each week from 0, which is today, and a column for each whole
    number of weeks waited. The other two are for the app's own pages.
    """

    weeks: pd.DataFrame
    by_weeks_waited: pd.DataFrame
    parts: Parts
    routine_left: Array  # of the first week's routine referrals, after each week from 0
