"""The smallest change of shifts that meets the targets. docs/shifts.md describes it.

Moves cost nothing, and are tried first. Then whatever gains most for its cost is added, until the targets are met, and
each addition is cut back as far as it will go. Then it climbs again from the near misses, which may get there for less.
The queues say which few changes are worth trying.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

from ....engine.budget import ServiceBudget
from ....scenario import Service
from ..levers import counts
from ..levers import shifts as levers
from ..levers.shifts import Shifts
from .calendar import Calendar
from .changes import Change, Throughout
from .plans import WORTH_A_SHIFT, AnyChange, Plan, Plans, with_another, with_one_more
from .trials import ShiftTrials

MOST_CHANGES = 4  # any more are a new rota
_MOST_MOVES, _MOST_ADDITIONS, _MOST_CONFIRMED = 2, 12, 4
_MOVES_TRIED, _LONGER_TRIED, _DROPS_TRIED, _KINDS_TRIED = 5, 2, 3, 3
_TO_FIND_ONE, _BEST_FEW = 4, 2  # changes that are looked at for each that can be made; and those that get a closer look
# The share of the allowance after which each stage stops:
_FOR_MOVES, _FOR_CLIMBS, _FOR_CUTS, _ALL, _TO_FINISH = 0.2, 0.75, 0.9, 1, 1.2
_NOTICEABLE = 0.003  # in a merit
_A_GOOD_MOVE = 0.15  # of the way to the targets, roughly
_WORTH_A_LOOK = 0.1  # times the best gain so far
_MOST_RESTARTS = 4
_STILL_LATE = 0.1  # in a merit: about the share that a target allows to be late
_CUT_TOO_FAR = 0.7  # times a plan's cost: it leaves room for a small addition
_LARGE_TEAM = 8  # one part in this many is added at a time


class Changed(NamedTuple):
    service: Service
    changes: int
    cut_short: bool


class Listed(NamedTuple):
    """Single changes: the best move, and the best additions from the cheapest up; and the least missed shift."""

    helping: list[Service]
    spare: Service | None


class ShiftSearch(Plans):
    """One that `is_broad` adds people only for all the time, which takes fewer changes to mend a great deal."""

    def __init__(self, today: Service, work: float, budget: ServiceBudget, is_broad: bool = False) -> None:
        calendars = [Calendar(today, name) for name in levers.may_change(today)]
        super().__init__(today, calendars, ShiftTrials(today, work, budget))
        self._is_broad, self._levers = is_broad, {one.name: Shifts(one) for one in calendars}

    def _likeliest(self, plan: Plan, name: str, changes: Iterable[Change], count: int) -> list[Plan]:
        """Return the plan with each of the likeliest few of these changes that can be made."""
        pressure = self._trials.pressure(self.service(plan), name)
        in_order = (
            with_one_more(plan, one) for one in self._levers[name].likeliest(changes, pressure, _TO_FIND_ONE * count)
        )
        return list(islice(filter(self.exists, in_order), count))

    def _short_of(self, plan: Plan) -> list[str]:
        could_grow = {*self._levers, *counts.may_change(self._today)}
        return [name for name in self._trials.waited_for(self.service(plan)) if name in could_grow][:_KINDS_TRIED]

    # Going up

    def _moves(self, plan: Plan) -> list[Plan]:
        names = [name for name in self._short_of(plan) if name in self._levers]
        return [one for name in names for one in self._likeliest(plan, name, self._levers[name].moving(), _MOVES_TRIED)]

    def _moved(self, most: int) -> Plan:
        """A second move is tried only if the first went a good way."""
        plan: Plan = ()
        while len(plan) < most and not (plan and (self.will_do(plan) or not self._helps_much(plan))):
            best = max(self.within(_FOR_MOVES, self._moves(plan)), key=self.merit, default=plan)
            if self.merit(best) < self.merit(plan) + _NOTICEABLE and not (best and self.will_do(best)):
                break
            plan = best
        return plan

    def _helps_much(self, plan: Plan) -> bool:
        return self.merit(plan) - self.merit(()) > _A_GOOD_MOVE * abs(self.merit(()))

    def _additions_of(self, plan: Plan, name: str) -> list[Plan]:
        people = max(self._today.counts[name] // _LARGE_TEAM, 1)
        if self._is_broad or name not in self._levers:
            return [with_one_more(plan, Throughout(name, people))]
        lever, pressure = self._levers[name], self._trials.pressure(self.service(plan), name)
        longer = self._likeliest(plan, name, lever.lengthening(), _LONGER_TRIED)
        worst = lever.neediest(pressure)
        longer += self._likeliest(plan, name, (one for one in lever.lengthening() if one.days == worst), 1)
        return [*(with_one_more(plan, one) for one in lever.adding(pressure, people)), *longer]

    def _gain_for_its_cost(self, before: Plan, after: Plan) -> float:
        return (self.merit(after) - self.merit(before)) / (self.cost(after) - self.cost(before) or _NOTICEABLE)

    def _slid(self, plan: Plan, number: int, share: float) -> Plan:
        """Return it with one new shift moved, a little at a time, for as long as that helps."""
        change = plan[number]
        nearby = self._levers[change.name].nearby(change) if isinstance(change, Change) else []
        others = self.within(share, (with_another(plan, number, one) for one in nearby))
        better = next((one for one in others if self.merit(one) > self.merit(plan)), None)
        return self._slid(better, number, share) if better else plan

    def _nearly_enough(self, plan: Plan, offers: list[Plan]) -> list[Plan]:
        """Return the best two that cost less than any that will do, if one will. At other times they might too."""
        ceiling = min((self.cost(one) for one in offers if self.will_do(one)), default=self.cost(plan))
        return sorted((one for one in offers if self.cost(one) < ceiling), key=self.merit, reverse=True)[:_BEST_FEW]

    def _best_value(self, plan: Plan, offers: list[Plan]) -> Plan:
        """It must gain at least half as much as any, or the advice would be a string of small changes."""
        half_way = (max(map(self.merit, offers)) + self.merit(plan)) / 2
        return max((one for one in offers if self.merit(one) > half_way), key=partial(self._gain_for_its_cost, plan))

    def _helpful_additions(self, plan: Plan, ceiling: float) -> list[Plan]:
        """Return the plan with each likely addition that gains something, and stays under the ceiling.

        The kind that is waited for most is tried in full. Another is dropped at once if its first gains far less.
        """
        share, gains = _TO_FINISH if ceiling == math.inf else _FOR_CLIMBS, dict[Plan, float]()
        for rank, name in enumerate(self._short_of(plan)):
            to_match = max(_WORTH_A_LOOK * max(gains.values(), default=0), _NOTICEABLE) if rank else -math.inf
            for number, one in enumerate(self.within(share, self._additions_of(plan, name), ceiling)):
                gains[one] = self.merit(one) - self.merit(plan)
                if not number and gains[one] < to_match:
                    break
        return [one for one, gain in gains.items() if gain > 0]

    def _climbed(self, plan: Plan, ceiling: float = math.inf) -> Plan | None:
        """Return the first plan on the way up that seems to do, and whose burden is under the ceiling."""
        for _ in range(_MOST_ADDITIONS):
            helpful = self._helpful_additions(plan, ceiling)
            helpful += [
                self._slid(one, _last_new_shift(one), _FOR_CLIMBS) for one in self._nearly_enough(plan, helpful)
            ]
            if enough := [one for one in helpful if self.will_do(one)]:
                return min(enough, key=lambda one: (self.cost(one), -self.merit(one)))
            if not helpful or len(plan) > MOST_CHANGES:
                return None
            plan = self._best_value(plan, helpful)
            if self.will_do(plan := self._slid(plan, len(plan) - 1, _FOR_CLIMBS)):
                return plan
        return None

    # Coming down

    def _cuts(self, plan: Plan) -> dict[Plan, int]:
        """Return it with each change made smaller, the cheapest first, and the number of the change that was cut."""
        cuts: list[tuple[int, AnyChange]] = []
        for number, change in enumerate(plan):
            if isinstance(change, Throughout):
                cuts += [(number, change._replace(people=change.people - 1))] * (change.people > 1)
            elif self.exists(without := with_another(plan, number, None)):
                pressure = self._trials.pressure(self.service(without), change.name)
                cuts += [(number, one) for one in self._levers[change.name].smaller(change, pressure)]
        plans = {with_another(plan, number, one): number for number, one in cuts}
        cheaper = (one for one in plans if self.exists(one) and self.cost(one) < self.cost(plan))
        return {one: plans[one] for one in sorted(cheaper, key=self.cost)}

    def _smaller(self, plan: Plan) -> Iterator[Plan]:
        """Yield it with each change made smaller; and then the best of those again, at better times."""
        cuts = self._cuts(plan)
        yield from cuts
        for one in sorted(self.within(_FOR_CUTS, cuts), key=self.merit, reverse=True)[:_BEST_FEW]:
            yield self._slid(one, cuts[one], _FOR_CUTS)

    def _cut_back(self, plan: Plan, smaller: Callable[[Plan], Iterable[Plan]]) -> Plan:
        """There is always work left to see whether a whole change can go."""
        without = filter(None, (with_another(plan, number, None) for number in range(len(plan))))
        each = chain(self.within(_TO_FINISH, without), self.within(_ALL, smaller(plan)))
        return self._cut_back(less, smaller) if (less := next(filter(self.will_do, each), None)) else plan

    def _try_cutting_too_far(self, best: Plan) -> None:
        """Try it well short of the targets. Each cut is the one that loses least for what it saves."""
        plan = best
        while self.cost(plan) > _CUT_TOO_FAR * self.cost(best):
            if not (cuts := list(self.within(_FOR_CLIMBS, self._cuts(plan)))):
                return
            plan = min(cuts, key=partial(self._gain_for_its_cost, plan))

    def _at_its_best_times(self, plan: Plan, share: float) -> Plan:
        for number in range(len(plan)):
            plan = slid if self.will_do(slid := self._slid(plan, number, share)) else plan
        return plan

    # Starting again

    def _likely_burden(self, plan: Plan, best: Plan) -> float:
        """Return a guess at its burden with one more change that makes it do.

        Each hour that is added is taken to cut the number who are late by the same share, as it did for the `best`.
        """

        def way_to_go(one: Plan) -> float:
            return math.log1p(max(self.merit(best) - self.merit(one), 0) / _STILL_LATE)

        more = self.cost(best) * way_to_go(plan) / (way_to_go(()) or 1)
        return (self.cost(plan) + more) / WORTH_A_SHIFT ** (len(plan) + 1)

    def _near_miss(self, best: Plan, climbed_from: set[Plan]) -> Plan | None:
        """Return the plan that one more change would mend for least, of those tried so far, if that beats the best."""
        tried = (one for one in self.tried() if len(one) < MOST_CHANGES)
        misses = [one for one in tried if one not in climbed_from and not self.will_do(one)]
        likeliest = min(misses, key=partial(self._likely_burden, best=best), default=None)
        return likeliest if likeliest and self._likely_burden(likeliest, best) < self.burden(best) else None

    def _bettered(self, best: Plan) -> Plan:
        """Climb again from the near misses. Cutting the best too far gives some more of those."""
        climbed_from: set[Plan] = {()}
        for _ in range(_MOST_RESTARTS):
            best = self._cut_back(best, self._cuts)
            self._try_cutting_too_far(best)
            if (start := self._near_miss(best, climbed_from)) is None:
                break
            climbed_from.add(start)
            best = self._climbed(start, self.burden(best)) or best
        return self._cut_back(self._at_its_best_times(best, _FOR_CUTS), self._smaller)

    def _likeliest_plan(self) -> Plan | None:
        if (moved := self._moved(0 if self._is_broad else _MOST_MOVES)) and self.will_do(moved):
            return moved
        best = self._climbed(()) or (self._climbed(moved[:1]) if self._helps_much(moved[:1]) else None)
        return best and self._at_its_best_times(self._bettered(best), _ALL)

    def cheapest(self) -> Changed | None:
        """Return None if it would take more than a few changes. Each full answer corrects the next round's glances."""
        best: Plan | None = None
        for _ in range(_MOST_CONFIRMED):
            plan = self._likeliest_plan()
            if not plan or len(plan) > MOST_CHANGES or (best and self.burden(plan) >= self.burden(best)):
                break
            if not self.can_be_worked(plan):
                self.rule_out(plan)
            elif self._trials.confirms(self.service(plan)):
                best = plan
        cut_short = self._trials.allowance.share_spent >= _FOR_CUTS
        return Changed(self.service(best), len(best), cut_short) if best else None

    # For a list

    def _best_additions(self) -> list[Plan]:
        """Return the two that gain most for their cost, and then the two that gain most."""
        names = [name for name in self._short_of(()) if name in self._levers]
        offers = self.within(_FOR_CUTS, (one for name in names for one in self._additions_of((), name)))
        helpful = [one for one in offers if self.merit(one) > self.merit(()) + _NOTICEABLE]
        by_value = sorted(helpful, key=partial(self._gain_for_its_cost, ()), reverse=True)
        chosen = dict.fromkeys([*by_value[:_BEST_FEW], *sorted(helpful, key=self.merit, reverse=True)[:_BEST_FEW]])
        return list(dict.fromkeys(self._slid(one, 0, _FOR_CUTS) for one in chosen))

    def _spare(self) -> Plan | None:
        """The one whose loss is least for the hours that it saves."""
        drops = (
            one
            for name, lever in self._levers.items()
            for one in self._likeliest((), name, lever.dropping(), _DROPS_TRIED)
        )
        return min(self.within(_TO_FINISH, drops), key=partial(self._gain_for_its_cost, ()), default=None)

    def listed(self) -> Listed:
        def workable(plan: Plan | None) -> Service | None:
            return self.service(plan) if plan and self.can_be_worked(plan) else None

        helping = [self._moved(1), *sorted(self._best_additions(), key=self.cost)]
        return Listed(list(filter(None, map(workable, helping))), workable(self._spare()))


def _last_new_shift(plan: Plan) -> int:
    """Return its place in the plan, or else that of the last change. Only a new shift can slide."""
    new = [number for number, change in enumerate(plan) if isinstance(change, Change) and not change.old]
    return max(new, default=len(plan) - 1)
