"""Search by simulation for the order of a diary's bookings, as well as their times."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from itertools import permutations

import numpy as np

from ....engine.diary import Model
from ....model.bookable import Bookable
from ....model.clinic import Array, Clinic
from ....model.diary import Diary, DiaryResult, interleaved, tidy_time, with_times
from ....runtime.allowance import Allowance
from .annealing import anneal
from .equal_waits import equal_waits
from .free_plans import FreePlan
from .rules import Rule
from .scoring import Aim, OwnHours, Plan, Scorer, figures_of, out_of_own_breaks

_ALL_ORDERS, _ALL_ORDERS_BOOKINGS = 3, 100  # types and bookings. More are tried only shortest first and longest first.
_MOVES_PER_PAIR = 80  # of bookings. A small diary needs no more.
_RULE_MOVES_PER_TYPE, _RULE_SHARE, _RULE_STARTS = 300, 0.15, 3
_HOT, _HOT_FOR_RULES = 0.01, 0.05  # a change to a rule moves many bookings
_SLOTS_EACH = 16  # for each booking, if no step is given
_ROUNDS = (0.5, 0.5)  # of the annealing, as shares of it. Between them, the best so far is checked on fresh days.
_CHECKS = 5  # on fresh days, of diaries that keep the aim on the search's own
_DRAWN_IN = (0.99, 0.98, 0.97, 0.95, 0.92, 0.88, 0.8, 0.7, 0.5, 0)  # a late diary's times are tried at these shares


def _shortest_first(model: Model, diary: Diary) -> list[str]:
    """The diary's types."""
    if isinstance(model, Clinic) or not diary.types:
        return []
    length = model.pathway.times_seen
    return sorted(set(diary.types), key=lambda name: (tidy_time(length[name]), name))


def _own_hours(model: Model, names: Sequence[str], closes: float, grid: Array, aim: Aim) -> Iterator[OwnHours]:
    """Yield those of each type that cannot have every slot of the grid."""
    if isinstance(model, Clinic):
        return
    for kind, name in enumerate(names or [""]):
        bookable = model.sparing_the_breaks(closes, name, aim.into_a_break)
        if (is_away := bookable.in_a_break(grid)).any() and not is_away.all():
            yield OwnHours(kind, bookable, grid[~is_away])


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
        self._own_hours = list(_own_hours(model, self._names, bookable.latest, self._grid, aim))
        self._scorer = Scorer(model, diary, self._types, self._own_hours, aim, allowance)
        self._results: dict[Plan, DiaryResult] = {}

    def _as_a_diary(self, plan: Plan) -> Diary:
        types = [self._names[kind] for kind in plan.types] if self._names else self._diary.types
        return with_times(self._diary, out_of_own_breaks(plan, self._own_hours), types=types)

    def _check(self, plan: Plan) -> Array:
        """Return its figures on fresh days, and correct the search's own days by them."""
        if plan not in self._results:
            self._results[plan] = self._judge(self._as_a_diary(plan))
        self._scorer.calibrate(plan, self._results[plan])
        return figures_of(self._results[plan])

    def _confirmed(self, plans: Collection[Plan], tighter: Callable[[Plan], list[Plan]]) -> Diary | None:
        """Return the best of these that keeps the aim on fresh days.

        A search finds the diaries that its own days flatter. So after each one that fails, `tighter` versions of it
        join the list, and the next choice must keep the aim by a wider margin.
        """
        choices, margin = dict.fromkeys(plans), 0.0
        for _ in range(_CHECKS):
            plan = self._scorer.best_of(choices, margin)
            if not (shortfall := self._aim.shortfall(self._check(plan))):
                break
            choices |= dict.fromkeys(tighter(plan))
            margin = 2 * margin + shortfall / 2
        checked = {plan: figures_of(result) for plan, result in self._results.items() if plan in choices}
        in_time = [plan for plan, figures in checked.items() if self._aim.is_kept_by(figures)]
        best = min(in_time, key=lambda plan: float(self._aim.cost(checked[plan])), default=None)
        return best and self._as_a_diary(best)

    def _drawn_in(self, plan: Plan) -> list[Plan]:
        """Return the same order of bookings, ever closer together."""
        working, types = self._bookable.working(np.array(plan.times)), np.array(plan.types)
        closer = (self._bookable.by_the_clock(share * working) for share in _DRAWN_IN)
        return [FreePlan.nearest(self._grid, times, types).plan for times in closer]

    def _rules_like(self, plan: Plan) -> list[Plan]:
        return [Rule.like(closer, self._bookable, self._step).plan for closer in self._drawn_in(plan)]

    def _best_times_for(self, types: Array) -> list[FreePlan]:
        return [
            one for size in self._groups for one in equal_waits(self._scorer, self._bookable, self._grid, types, size)
        ]

    @cached_property
    def _type_by_type(self) -> list[list[FreePlan]]:
        """For each order of the types. Longest first is checked beforehand, so that all aim at the true limits."""
        longest_first = self._best_times_for(np.sort(self._types)[::-1])
        self._check(self._scorer.best_of(one.plan for one in longest_first))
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
        return self._confirmed(self._starts, self._drawn_in)

    def best(self) -> Diary | None:
        scorer, known = self._scorer, dict(self._starts)
        moves, share = _MOVES_PER_PAIR * len(self._types) ** 2, 1 - scorer.allowance.share_spent
        for part in _ROUNDS if share > 0 else ():
            self._check(start := scorer.best_of(known))
            known |= anneal(known[start], scorer, round(part * moves), part * share, _HOT)
        return self._confirmed(known, self._drawn_in)

    def best_rule(self) -> Diary | None:
        scorer = self._scorer
        visited: dict[Plan, Rule] = {}
        plans = [scorer.best_of(one.plan for one in tried) for tried in self._type_by_type]
        for _ in range(min(_RULE_STARTS, len(plans))):
            plans.remove(plan := scorer.best_of(plans))
            rule = Rule.like(plan, self._bookable, self._step)
            visited |= anneal(rule, scorer, _RULE_MOVES_PER_TYPE * len(rule.blocks), _RULE_SHARE, _HOT_FOR_RULES)
        return self._confirmed(visited, self._rules_like)
