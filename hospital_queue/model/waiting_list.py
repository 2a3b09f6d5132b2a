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

REFERRALS = Input("Referrals a week", "number", "", name="referrals", low=0, high=MAX_WAITING)
SLOTS = Input("Slots a week", "number", "", name="slots", low=0, high=MAX_SLOTS)
WAITING = Input("Waiting today", "number", "", name="waiting", low=0, high=MAX_WAITING)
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


def _one_or_many(given: Any, spec: Input, most: int) -> Any:
    """A number, or a tuple with one for each week."""
    if isinstance(given, np.ndarray | pd.Series):
        given = given.tolist()
    if isinstance(given, str | bytes) or not isinstance(given, Sequence):
        return spec.check(given)
    if len(given) > most:
        raise Refused(Field(spec.name), f" may cover at most {most} weeks; got {len(given):,}")
    return tuple(map(spec.check, given))


def whole(counts: Array) -> Array:
    """Rounded so that the running total stays right: 2.5 each week is 3, 2, 3, 2."""
    return np.diff(np.floor(np.cumsum(counts) + 0.5), prepend=0)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class WaitingList(Checked):
    """`referrals` and `slots` are for every week, or a list with one for each.

    `waiting` counts today's list by whole weeks waited, from 0. One number is taken to have joined at the first week's
    rate of referrals, up to this week.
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
    # fmt: on

    def __post_init__(self) -> None:
        super().__post_init__()
        for spec, most in ((REFERRALS, MAX_WEEKS), (SLOTS, MAX_WEEKS), (WAITING, MOST_BANDS)):
            object.__setattr__(self, spec.name, _one_or_many(getattr(self, spec.name), spec, most))
        if (total := self.by_weeks_waited.sum()) > MAX_WAITING:
            raise Refused(Field("waiting"), f" may add up to {MAX_WAITING:,}; got {total:,.0f}")

    def each_week(self, name: str, weeks: int) -> Array:
        """The `referrals` or `slots`, from week 1."""
        given = getattr(self, name)
        if not isinstance(given, tuple):
            return np.full(weeks, given)
        if len(given) < weeks:
            raise Refused(Field(name), f" has values for {len(given)} weeks, and needs one for each of {weeks}")
        return np.array(given[:weeks])

    @cached_property
    def by_weeks_waited(self) -> Array:
        """Today's list in whole patients, from 0 weeks."""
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


def share_under(waited_longer: Any, size: Any) -> Any:
    """As health services publish it. An empty list has nobody over the target."""
    return 1 - waited_longer / np.where(size > 0, size, 1)


@dataclass(frozen=True, eq=False)
class Projection:
    """`weeks` has a row for each week from 1.

    `by_weeks_waited` is the expected list, with a row for each week from 0, which is today, and a column for each whole
    number of weeks waited.
    """

    weeks: pd.DataFrame
    by_weeks_waited: pd.DataFrame
