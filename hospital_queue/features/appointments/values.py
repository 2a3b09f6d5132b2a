"""The forms that advice on a diary takes."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ...model.results import Result
from ...model.targets import FAR_PAST_FULL_LOAD, Targets, limits_a_wait, missed
from ...scenario import OneStep
from ...scenario.diaries import diary_of, with_diary_targets
from ...scenario.units import from_minutes

CLOSING = "max_overtime"
"""The name of the target on closing time."""

_WORTH_A_CHANGE = 0.9  # of today's wait
_NOTICEABLE, _ALWAYS_NOTICEABLE = 0.05, 2  # of a visit's time, and minutes. Nobody would redo a diary to save less.


@dataclass(frozen=True)
class DiaryOption:
    """A scenario with a diary of its own. `result` has its inputs, its totals, its `bookings` and its `cost`."""

    scenario: OneStep
    result: Result
    patients: pd.DataFrame

    @cached_property
    def judged(self) -> OneStep:
        """The scenario, with closing time among its targets."""
        return with_diary_targets(self.scenario)

    @property
    def targets(self) -> Targets:
        return self.judged.targets

    @cached_property
    def misses(self) -> set[str]:
        """The names of the targets that it does not meet."""
        return {limit.name for limit in missed(self.targets, self.result)}

    @property
    def sessions_taken(self) -> float:
        """How many times as long as its session the work lasts. A session of no length counts as 1."""
        closes = diary_of(self.scenario).closes
        return self.result["finish"] / closes if closes else 1

    @property
    def is_far_past_full_load(self) -> bool:
        """Whether to ask about the units, in place of any search."""
        return CLOSING in self.misses and self.sessions_taken > FAR_PAST_FULL_LOAD

    @property
    def waits_by_type(self) -> dict[str, float]:
        """Empty unless several types are booked."""
        if "type" not in self.patients or self.patients["type"].nunique() < 2:
            return {}
        waits = self.patients.groupby("type")["mean_wait"].mean()
        return {name: waits[name] for name in self.scenario.session.type_names if name in waits}

    @property
    def noticeable(self) -> float:
        """A difference in the wait. It takes more to be noticed where a wait target is met already."""
        always = from_minutes(_ALWAYS_NOTICEABLE, self.scenario.unit)
        is_content = limits_a_wait(self.targets) and not self.misses
        return always if is_content else min(_NOTICEABLE / self.scenario.clinic.primary_rate, always)

    def is_worth_changing_to(self, other: "DiaryOption") -> bool:
        """Closing time comes first. After that, no target that is met may be given up."""
        if (CLOSING in self.misses) != (CLOSING in other.misses):
            return CLOSING in self.misses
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


@dataclass(frozen=True)
class Staffing:
    """`advised` is today's if no change helps. `nearby` has it, today's, and one more and one fewer of each.

    Those all keep today's diary. `rebooked` has another, and is there only if it needs fewer staff to be added.
    """

    advised: DiaryOption
    nearby: list[DiaryOption]
    rebooked: DiaryOption | None = None
