"""Search by simulation for the order of a diary's bookings, as well as their times."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import permutations

import numpy as np

from ...engine.diary import Model
from ...model.bookable import Bookable
from ...model.clinic import Array, Clinic
from ...model.diary import Diary, DiaryResult, interleaved, tidy_time, with_times
from ...runtime.allowance import Allowance
from .annealing import anneal
from .equal_waits import equal_waits
from .free_plans import FreePlan
from .rules import Rule
from .scoring import Aim, Plan, Scorer, figures_of

_ALL_ORDERS, _ALL_ORDERS_BOOKINGS = 3, 100  # types and bookings. More are tried only shortest first and longest first.
_MOVES_PER_PAIR = 80  # of bookings. A small diary needs no more.
_RULE_MOVES_PER_TYPE, _RULE_SHARE, _RULE_STARTS = 300, 0.15, 3
_HOT, _HOT_FOR_RULES = 0.01, 0.05  # a change to a rule moves many bookings
_SLOTS_EACH = 16  # for each booking, if no step is given
_RETRIES = 4  # at a diary that keeps the aim on the search's days, but not on fresh ones


def _shortest_first(model: Model, diary: Diary) -> list[str]:
    """The diary's types."""
    if isinstance(model, Clinic) or not diary.types:
        return []
    length = model.pathway.times_seen
    return sorted(set(diary.types), key=lambda name: (tidy_time(length[name]), name))


class Rearranging:
    """The `judge` checks what it finds on fresh days. An answer is None if none was found that keeps the aim."""

    def __init__(
        self, model: Model, diary: Diary, aim: Aim, bookable: Bookable, step: float | None,
        judge: Callable[[Diary], DiaryResult], allowance: Allowance,
    ) -> None:  # fmt: skip
        self._diary, self._aim, self._bookable, self._judge = diary, aim, bookable, judge
        self._step = step or bookable.latest / (_SLOTS_EACH * len(diary.times)) or 1.0
        self._grid, self._names = bookable.slots(self._step), _shortest_first(model, diary)
        self._groups = sorted({1, model.batch_size if isinstance(model, Clinic) else 1})
        self._types = np.array([self._names.index(name) for name in diary.types or ()] or [0] * len(diary.times))
        self._scorer = Scorer(model, diary, self._types, aim, allowance)
        self._results: dict[Plan, DiaryResult] = {}

    def _as_a_diary(self, plan: Plan) -> Diary:
        types = [self._names[kind] for kind in plan.types] if self._names else None
        return with_times(self._diary, plan.times, types=types)

    def _judged(self, plan: Plan) -> DiaryResult:
        if plan not in self._results:
            self._results[plan] = self._judge(self._as_a_diary(plan))
        self._scorer.calibrate(plan, self._results[plan])
        return self._results[plan]

    def _confirmed(self, plans: Sequence[Plan]) -> Diary | None:
        for _ in range(_RETRIES):
            plan = self._scorer.best_of(plans)
            is_news = plan not in self._results
            if self._aim.is_kept_by(figures_of(self._judged(plan))):
                return self._as_a_diary(plan)
            if not is_news and plan == self._scorer.best_of(plans):
                break
        return None

    def _best_times_for(self, types: Array) -> list[FreePlan]:
        return [
            one for size in self._groups for one in equal_waits(self._scorer, self._bookable, self._grid, types, size)
        ]

    @cached_property
    def _type_by_type(self) -> list[list[FreePlan]]:
        """For each order of the types."""
        counts = np.bincount(self._types)
        kinds = tuple(range(len(counts)))
        is_small = len(kinds) <= _ALL_ORDERS and counts.sum() <= _ALL_ORDERS_BOOKINGS
        orders = permutations(kinds) if is_small else dict.fromkeys([kinds, kinds[::-1]])
        return [self._best_times_for(np.repeat(order, counts[list(order)])) for order in orders]

    @cached_property
    def _starts(self) -> dict[Plan, FreePlan]:
        starts = [one for tried in self._type_by_type for one in tried]
        if len(self._names) > 1:
            starts += self._best_times_for(interleaved(np.bincount(self._types)))
        starts.append(FreePlan.nearest(self._grid, np.array(self._diary.times), self._types))
        return {one.plan: one for one in starts}

    def roughly(self) -> Diary | None:
        """The best of a few orders, with times at which everybody waits about as long."""
        return self._confirmed(list(self._starts))

    def best(self) -> Diary | None:
        start, scorer = self._scorer.best_of(self._starts), self._scorer
        self._judged(start)
        moves, share = _MOVES_PER_PAIR * len(self._types) ** 2, 1 - scorer.allowance.share_spent
        return self._confirmed(
            [*self._starts, *(anneal(self._starts[start], scorer, moves, share, _HOT) if share > 0 else ())]
        )

    def best_rule(self) -> Diary | None:
        scorer, visited = self._scorer, []
        plans = [scorer.best_of(one.plan for one in tried) for tried in self._type_by_type]
        for _ in range(min(_RULE_STARTS, len(plans))):
            plans.remove(plan := scorer.best_of(plans))
            rule = Rule.like(plan, self._bookable, self._step)
            visited += anneal(rule, scorer, _RULE_MOVES_PER_TYPE * len(rule.blocks), _RULE_SHARE, _HOT_FOR_RULES)
        return self._confirmed(visited)
