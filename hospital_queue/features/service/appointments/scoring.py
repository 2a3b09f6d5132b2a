"""What a search wants of a diary, and how it tells quickly whether one diary is better than another."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ....engine.diary import Model, Outcome, SampledDays
from ....model.bookable import Bookable
from ....model.clinic import Array
from ....model.diary import Diary, DiaryResult
from ....runtime.allowance import Allowance

_SAMPLES = (1000, 4000, 16_000)  # visits. Most changes are seen to be worse on the first.
_REMEMBERED = 64  # runs of a sample
_LOSING = 1.0  # standard errors by which a diary must trail, to be dropped before the largest sample
_SAME = 1e-9
_WAIT, _FINISH, _OVERTIME, _BREAK_LOST = range(4)
_LIMITED = [_FINISH, _OVERTIME]
_FOR_FINISH, _FOR_OVERTIME, _FOR_BREAK_LOST = 0.01, 0.1, 0.25  # minutes of average wait that a minute of each is worth


class Aim(NamedTuple):
    """The least wait, within limits on the average finish and overtime.

    An aim that is `considerate` also weighs the staff's time: overtime, breaks that are lost, and a late finish.
    No visit is booked so late that, at its average length, it would end more than a time `into_a_break`.
    """

    finish_by: float = math.inf
    overtime: float = math.inf
    considerate: bool = False
    into_a_break: float = math.inf

    def cost(self, figures: Array) -> Array:
        if not self.considerate:
            return figures[_WAIT]
        staying_late = _FOR_FINISH * figures[_FINISH] + _FOR_OVERTIME * figures[_OVERTIME]
        return figures[_WAIT] + staying_late + _FOR_BREAK_LOST * figures[_BREAK_LOST]

    def tighter_limit(self, figures: Array) -> int:
        """The number of the figure that is nearer its limit, or further past it."""
        return _FINISH if figures[_FINISH] - self.finish_by > figures[_OVERTIME] - self.overtime else _OVERTIME

    def excess(self, figures: Array) -> float:
        """The time by which a limit is passed. It is at most 0 if both are kept."""
        return float(max(figures[_FINISH] - self.finish_by, figures[_OVERTIME] - self.overtime))

    def merit(self, figures: Array, penalty: float) -> float:
        """Lower is better."""
        return float(self.cost(figures)) + penalty * max(self.excess(figures), 0)

    def shortfall(self, figures: Array, margin: float = 0) -> float:
        """The excess over limits that are tighter by a `margin`. It is 0 if they are kept, but for rounding."""
        excess = self.excess(figures) + margin
        return excess if excess > _SAME * figures[_FINISH] else 0

    def is_kept_by(self, figures: Array) -> bool:
        return not self.shortfall(figures)


def figures_of(result: DiaryResult) -> Array:
    """The overtime is the top of its interval, so that a diary which keeps to a limit is not borderline."""
    overtime = result.overtime + result.half_width.get("overtime", 0)
    return np.array([result.mean_wait, result.finish, overtime, result.break_lost or 0])


class Plan(NamedTuple):
    """Bookings in the order in which they queue. A type is known by its number."""

    times: tuple[float, ...]
    types: tuple[int, ...]

    @classmethod
    def of(cls, times: Array, types: Array) -> "Plan":
        order = np.argsort(times, kind="stable")
        return cls(tuple(times[order].tolist()), tuple(types[order].tolist()))


class OwnHours(NamedTuple):
    """For a type that cannot have every slot, because of a break: when it may be booked, and those of the `slots`."""

    kind: int
    bookable: Bookable
    slots: Array


def out_of_own_breaks(plan: Plan, own_hours: Sequence[OwnHours]) -> Array:
    """Return its times, with any that falls in its type's break at that type's next slot, or else at its last."""
    times = np.array(plan.times)
    for kind, bookable, slots in own_hours:
        moves = np.equal(plan.types, kind) & bookable.in_a_break(times)
        times[moves] = slots[np.searchsorted(slots[:-1], times[moves])]
    return times


class Scorer:
    """A plan's *figures* are its average wait, finish, overtime and break lost. `types` are those of the `diary`."""

    def __init__(
        self, model: Model, diary: Diary, types: Array, own_hours: Sequence[OwnHours], aim: Aim, allowance: Allowance
    ) -> None:
        self._own_hours = own_hours
        self.aim, self.allowance, self._closes = aim, allowance, diary.closes
        self._days, self._by_type = SampledDays(model, diary, _SAMPLES, allowance), np.argsort(types, kind="stable")
        self._largest = len(self._days) - 1
        self._glanced_at = self._largest // 2
        self._scored: dict[Plan, Array] = {}
        self._bias = np.zeros((len(self._days), 4))  # [sample, figure]
        self._daily = lru_cache(_REMEMBERED)(self._follow)

    def _outcome(self, plan: Plan, sample: int) -> Outcome:
        """The k-th patient of a type is always the same person."""
        who = np.empty_like(self._by_type)
        who[np.argsort(plan.types, kind="stable")] = self._by_type
        if not self._own_hours:
            return self._days.outcome(sample, np.array(plan.times), who)
        times = out_of_own_breaks(plan, self._own_hours)
        order = np.argsort(times, kind="stable")
        found, as_planned = self._days.outcome(sample, times[order], who[order]), order.argsort()
        return found._replace(attended=found.attended[:, as_planned], wait=found.wait[:, as_planned])

    def _follow(self, plan: Plan, sample: int) -> Array:
        """[figure, day]"""
        attended, wait, finish, break_lost = self._outcome(plan, sample)
        waits = wait.sum(axis=1) * len(finish) / max(np.count_nonzero(attended), 1)
        return np.array([waits, finish, np.maximum(finish - self._closes, 0), break_lost])

    def at_a_glance(self, plan: Plan) -> tuple[Array, float]:
        """Roughly, each booking's wait and the excess over the aim."""
        attended, wait, finish, _ = self._outcome(plan, self._glanced_at)
        figures = np.array([0, finish.mean(), np.maximum(finish - self._closes, 0).mean(), 0])
        waits = wait.sum(axis=0) / np.maximum(attended.sum(axis=0), 1)
        return waits, self.aim.excess(figures + self._bias[self._glanced_at])

    def figures(self, plan: Plan) -> Array:
        if plan not in self._scored:
            self._scored[plan] = self._daily(plan, self._largest).mean(axis=1)
        return self._scored[plan] + self._bias[self._largest]

    def calibrate(self, plan: Plan, result: DiaryResult) -> None:
        """The search's own days run a little long or short. A full result shows by how much."""
        for sample in (self._glanced_at, self._largest):
            error = figures_of(result) - self._daily(plan, sample).mean(axis=1)
            self._bias[sample, _LIMITED] = error[_LIMITED]

    def beats(self, plan: Plan, now: Plan, penalty: float, leeway: float) -> bool:
        """Whether its merit is better than `now`'s, or worse by less than the `leeway`."""
        to_beat = self.aim.merit(self.figures(now), penalty) + leeway
        for sample in range(0 if plan in self._scored else self._largest):
            change = self._daily(plan, sample) - self._daily(now, sample)
            likely = self.figures(now) + change.mean(axis=1)
            lateness = change[self.aim.tighter_limit(likely)] if self.aim.excess(likely) > 0 else 0
            daily = self.aim.cost(change) + penalty * lateness
            if self.aim.merit(likely, penalty) - _LOSING * daily.std() / math.sqrt(len(daily)) >= to_beat:
                return False
        return self.aim.merit(self.figures(plan), penalty) < to_beat

    def best_of(self, plans: Iterable[Plan], margin: float = 0) -> Plan:
        """The cheapest that keeps the aim with this `margin` to spare, or else the nearest to that."""

        def rank(plan: Plan) -> tuple[float, float]:
            figures = self.figures(plan)
            return self.aim.shortfall(figures, margin), float(self.aim.cost(figures))

        return min(plans, key=rank)
