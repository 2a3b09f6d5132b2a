"""The forms that advice on a diary takes."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ....model.pathway.definition import TimeTarget
from ....model.pathway.targets import ON_WAITS, OVERTIME, Attained
from ....model.results import Result
from ....model.targets import FAR_PAST_FULL_LOAD
from ....scenario.diaries import HasADiary, diary_of, times_seen
from ....scenario.units import from_minutes

_WORTH_A_CHANGE = 0.9  # of today's wait
_NOTICEABLE, _ALWAYS_NOTICEABLE = 0.05, 2  # of a visit's time, and minutes. Nobody would redo a diary to save less.


@dataclass(frozen=True)
class DiaryOption:
    """A scenario with a diary of its own. `result` has its totals and its number of `bookings`."""

    scenario: HasADiary
    result: Result
    patients: pd.DataFrame
    attained: Sequence[Attained]

    @property
    def misses(self) -> set[TimeTarget]:
        return {one.target for one in self.attained if not one.is_met}

    @property
    def is_late(self) -> bool:
        """Whether it misses a target on overtime."""
        return any(target.measure == OVERTIME for target in self.misses)

    @property
    def limits_a_wait(self) -> bool:
        return any(one.target.measure in ON_WAITS for one in self.attained)

    @property
    def shortfall(self) -> float:
        """On the target that it misses by most, on the scale of a share."""
        return -min([0, *(one.margin for one in self.attained)])

    @property
    def sessions_taken(self) -> float:
        """How many times as long as its session the work lasts. A session of no length counts as 1."""
        closes = diary_of(self.scenario).closes
        return self.result["finish"] / closes if closes else 1

    @property
    def is_far_past_full_load(self) -> bool:
        """Whether to ask about the units, in place of any search."""
        return self.is_late and self.sessions_taken > FAR_PAST_FULL_LOAD

    @property
    def waits_by_type(self) -> dict[str, float]:
        """Empty unless several types are booked."""
        if "type" not in self.patients or self.patients["type"].nunique() < 2:
            return {}
        waits = self.patients.groupby("type")["mean_wait"].mean()
        return {name: waits[name] for name in times_seen(self.scenario) if name in waits}

    @property
    def noticeable(self) -> float:
        """A difference in the wait. It takes more to be noticed where a wait target is met already."""
        always = from_minutes(_ALWAYS_NOTICEABLE, self.scenario.unit)
        is_content = self.limits_a_wait and not self.misses
        return always if is_content else min(_NOTICEABLE * min(times_seen(self.scenario).values()), always)

    def is_worth_changing_to(self, other: "DiaryOption") -> bool:
        """Closing time comes first. After that, no target that is met may be given up."""
        if self.is_late != other.is_late:
            return self.is_late
        if other.misses != self.misses:
            return other.misses < self.misses
        now, then = self.result["mean_wait"], other.result["mean_wait"]
        return bool(then < _WORTH_A_CHANGE * now and now - then > self.noticeable)


@dataclass(frozen=True)
class BookingOptions:
    """The same patients, booked in other ways. Each is today's if nothing is better."""

    today: DiaryOption
    best: DiaryOption
    simple: DiaryOption
    has_a_long_gap: bool
    cut_short: bool

    @property
    def suggested(self) -> dict[str, DiaryOption]:
        """By name, those that are worth the change."""
        ways = {"Best": self.best} | (
            {} if self.simple.scenario == self.best.scenario else {"Best simple rule": self.simple}
        )
        return {name: option for name, option in ways.items() if self.today.is_worth_changing_to(option)}
