"""The smallest change of shifts that meets the targets. docs/shifts.md describes it.

Moves cost nothing, and are tried first. Then whatever gains most for its cost is added, until the targets are met, and
each addition is cut back as far as it will go. Then the plan is cut back too far, in case a small change mends it for
less. The queues say which few changes are worth trying.
"""

import math
from collections.abc import Iterable, Iterator
from functools import partial, reduce
from itertools import chain, islice
from typing import NamedTuple

from ....engine.budget import ServiceBudget
from ....scenario import Service
from ..levers import counts
from ..levers import shifts as levers
from ..levers.lever import those_allowed
from ..levers.shifts import Shifts
from ..search import cost_for_search
from .calendar import Calendar
from .changes import Change, Changer, Throughout
from .trials import ShiftTrials

AnyChange = Change | Throughout
Plan = tuple[AnyChange, ...]

MOST_CHANGES = 4  # any more are a new rota
WORTH_A_SHIFT = 0.9  # a plan with one more change is better only if it costs less than this many times as much
_MOST_MOVES, _MOST_ADDITIONS, _MOST_CONFIRMED = 2, 12, 4
_MOVES_TRIED, _LONGER_TRIED, _DROPS_TRIED, _KINDS_TRIED = 5, 2, 3, 3
_TO_FIND_ONE, _BEST_FEW = 4, 2  # changes that are looked at for each that can be made; and those that get a closer look
_FOR_MOVES, _FOR_CUTS, _ALL, _TO_FINISH = 0.2, 0.85, 1, 1.2  # of the allowance: the share after which each stage stops
_WORK_PER_CHANGE = 0.01  # to make the service that has it
_NOTICEABLE = 0.003  # in a merit
_A_GOOD_MOVE = 0.15  # of the way to the targets, roughly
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


class ShiftSearch:
    """One that `is_broad` adds people only for all the time, which takes fewer changes to mend a great deal."""

    def __init__(self, today: Service, work: float, budget: ServiceBudget, is_broad: bool = False) -> None:
        self._is_broad = is_broad
        self._today, self._trials, self._money = today, ShiftTrials(today, work, budget), cost_for_search(today)
        calendars = [Calendar(today, name) for name in levers.may_change(today)]
        self._levers = {one.name: Shifts(one) for one in calendars}
        self._changers = {one.name: Changer(one) for one in calendars}
        self._services: dict[Plan, Service | None] = {(): today}
        self._unhelpful: set[str] = set()  # those of whom more gained nothing

    # Plans

    def _with(self, service: Service, change: AnyChange) -> Service:
        if change.name in self._levers:
            return self._changers[change.name].made(service, change)
        return service.with_counts({change.name: service.counts[change.name] + change.people})

    def _is_possible(self, service: Service, plan: Plan, roughly: bool = True) -> bool:
        return all(
            self._changers[name].is_possible(service, roughly)
            if name in self._levers
            else service.counts[name] <= self._today.most_possible[name]
            for name in {change.name for change in plan}
        )

    def _exists(self, plan: Plan) -> bool:
        if plan not in self._services:
            self._trials.allowance.spend(_WORK_PER_CHANGE * len(plan))
            made = those_allowed([partial(reduce, self._with, plan, self._today)])
            self._services[plan] = next((one for one in made if self._is_possible(one, plan)), None)
        return self._services[plan] is not None

    def _service(self, plan: Plan) -> Service:
        service = self._services[plan] if self._exists(plan) else None
        assert service
        return service

    def _within(self, share: float, plans: Iterable[Plan], ceiling: float = math.inf) -> Iterator[Plan]:
        """Yield those that can be made with a burden under the ceiling, while this share of the allowance lasts."""
        known = (plan for plan in plans if plan in self._services or self._trials.allowance.share_spent < share)
        wanted = (plan for plan in known if self._exists(plan) and self._burden(plan) < ceiling)
        return (plan for plan in wanted if self._trials.may_try(self._service(plan), share))

    def _cost(self, plan: Plan) -> float:
        return self._money(self._service(plan)) - self._money(self._today)

    def _burden(self, plan: Plan) -> float:
        """Return its cost, and more for each change that it asks for."""
        return self._cost(plan) / WORTH_A_SHIFT ** len(plan)

    def _merit(self, plan: Plan) -> float:
        return self._trials.merit(self._service(plan))

    def _will_do(self, plan: Plan) -> bool:
        return self._trials.seems_to_do(self._service(plan))

    def _likeliest(self, plan: Plan, name: str, changes: Iterable[Change], count: int) -> list[Plan]:
        """Return the plan with each of the likeliest few of these changes that can be made."""
        pressure = self._trials.pressure(self._service(plan), name)
        in_order = (_and(plan, one) for one in self._levers[name].likeliest(changes, pressure, _TO_FIND_ONE * count))
        return list(islice(filter(self._exists, in_order), count))

    def _short_of(self, plan: Plan) -> list[str]:
        """Return what patients wait for, the worst first. What has not helped is left out, unless it is the worst."""
        could_grow = {*self._levers, *counts.may_change(self._today)}
        names = [name for name in self._trials.waited_for(self._service(plan)) if name in could_grow]
        return [name for name in names if name == names[0] or name not in self._unhelpful][:_KINDS_TRIED]

    # Going up

    def _moves(self, plan: Plan) -> list[Plan]:
        names = [name for name in self._short_of(plan) if name in self._levers]
        return [one for name in names for one in self._likeliest(plan, name, self._levers[name].moving(), _MOVES_TRIED)]

    def _moved(self, most: int) -> Plan:
        plan: Plan = ()
        while len(plan) < most and not (plan and self._will_do(plan)):
            best = max(self._within(_FOR_MOVES, self._moves(plan)), key=self._merit, default=plan)
            if self._merit(best) < self._merit(plan) + _NOTICEABLE and not (best and self._will_do(best)):
                break
            plan = best
        return plan

    def _additions_of(self, plan: Plan, name: str) -> list[Plan]:
        people = max(self._today.counts[name] // _LARGE_TEAM, 1)
        if self._is_broad or name not in self._levers:
            return [_and(plan, Throughout(name, people))]
        lever, pressure = self._levers[name], self._trials.pressure(self._service(plan), name)
        longer = self._likeliest(plan, name, lever.lengthening(), _LONGER_TRIED)
        return [*(_and(plan, one) for one in lever.adding(pressure, people)), *longer]

    def _gain_for_its_cost(self, before: Plan, after: Plan) -> float:
        return (self._merit(after) - self._merit(before)) / (self._cost(after) - self._cost(before) or _NOTICEABLE)

    def _slid(self, plan: Plan, number: int, share: float) -> Plan:
        """Return it with one new shift moved, a little at a time, for as long as that helps."""
        change = plan[number]
        nearby = self._levers[change.name].nearby(change) if isinstance(change, Change) else []
        best = max([plan, *self._within(share, (_changed(plan, number, one) for one in nearby))], key=self._merit)
        return plan if best == plan else self._slid(best, number, share)

    def _nearly_enough(self, plan: Plan, offers: list[Plan]) -> list[Plan]:
        """Return the best two that cost less than any that will do, if one will. At other times they might too."""
        ceiling = min((self._cost(one) for one in offers if self._will_do(one)), default=self._cost(plan))
        return sorted((one for one in offers if self._cost(one) < ceiling), key=self._merit, reverse=True)[:_BEST_FEW]

    def _best_value(self, plan: Plan, offers: list[Plan]) -> Plan:
        """It must gain at least half as much as any, or the advice would be a string of small changes."""
        half_way = (max(map(self._merit, offers)) + self._merit(plan)) / 2
        return max((one for one in offers if self._merit(one) > half_way), key=partial(self._gain_for_its_cost, plan))

    def _helpful_additions(self, plan: Plan, name: str, ceiling: float) -> list[Plan]:
        """Return the plan with each likely addition of one kind that gains something, and stays under the ceiling."""
        in_reach = self._within(
            _TO_FINISH if ceiling == math.inf else _FOR_CUTS, self._additions_of(plan, name), ceiling
        )
        gains = {one: self._merit(one) - self._merit(plan) for one in in_reach}
        if gains and max(gains.values()) < _NOTICEABLE:
            self._unhelpful.add(name)
        return [one for one, gain in gains.items() if gain > 0]

    def _climbed(self, plan: Plan, ceiling: float = math.inf) -> Plan | None:
        """Return the first plan on the way up that seems to do, and whose burden is under the ceiling."""
        for _ in range(_MOST_ADDITIONS):
            helpful = [one for name in self._short_of(plan) for one in self._helpful_additions(plan, name, ceiling)]
            helpful += [self._slid(one, len(one) - 1, _FOR_CUTS) for one in self._nearly_enough(plan, helpful)]
            if enough := [one for one in helpful if self._will_do(one)]:
                return min(enough, key=lambda one: (self._cost(one), -self._merit(one)))
            if not helpful or len(plan) > MOST_CHANGES:
                return None
            plan = self._best_value(plan, helpful)
            if self._will_do(plan := self._slid(plan, len(plan) - 1, _FOR_CUTS)):
                return plan
        return None

    # Coming down

    def _cuts(self, plan: Plan) -> dict[Plan, int]:
        """Return it with each change made smaller, the cheapest first, and the number of the change that was cut."""
        cuts: list[tuple[int, AnyChange]] = []
        for number, change in enumerate(plan):
            if isinstance(change, Throughout):
                cuts += [(number, change._replace(people=change.people - 1))] * (change.people > 1)
            elif self._exists(without := _changed(plan, number, None)):
                pressure = self._trials.pressure(self._service(without), change.name)
                cuts += [(number, one) for one in self._levers[change.name].smaller(change, pressure)]
        plans = {_changed(plan, number, one): number for number, one in cuts}
        cheaper = (one for one in plans if self._exists(one) and self._cost(one) < self._cost(plan))
        return {one: plans[one] for one in sorted(cheaper, key=self._cost)}

    def _smaller(self, plan: Plan) -> Iterator[Plan]:
        """Yield it with each change made smaller; and then the best of those again, at better times."""
        cuts = self._cuts(plan)
        yield from cuts
        for one in sorted(self._within(_FOR_CUTS, cuts), key=self._merit, reverse=True)[:_BEST_FEW]:
            yield self._slid(one, cuts[one], _FOR_CUTS)

    def _cut_back(self, plan: Plan) -> Plan:
        """There is always work left to see whether a whole change can go."""
        without = filter(None, (_changed(plan, number, None) for number in range(len(plan))))
        each = chain(self._within(_TO_FINISH, without), self._within(_FOR_CUTS, self._smaller(plan)))
        return self._cut_back(smaller) if (smaller := next(filter(self._will_do, each), None)) else plan

    def _cut_too_far(self, best: Plan) -> Plan:
        """Return it well short of the targets. Each cut is the one that loses least for what it saves."""
        plan = best
        while self._cost(plan) > _CUT_TOO_FAR * self._cost(best):
            if not (cuts := list(self._within(_FOR_CUTS, self._cuts(plan)))):
                return ()
            plan = min(cuts, key=partial(self._gain_for_its_cost, plan))
        return plan

    def _at_its_best_times(self, plan: Plan) -> Plan:
        for number in range(len(plan)):
            plan = slid if self._will_do(slid := self._slid(plan, number, _ALL)) else plan
        return plan

    def _likeliest_plan(self) -> Plan | None:
        if (moved := self._moved(0 if self._is_broad else _MOST_MOVES)) and self._will_do(moved):
            return moved
        best = (climbed := self._climbed(())) and self._cut_back(climbed)
        helps_much = self._merit(moved[:1]) - self._merit(()) > _A_GOOD_MOVE * abs(self._merit(()))
        starts = [self._cut_too_far(best) if best else (), (), moved[:1] if helps_much else ()]
        for start in dict.fromkeys(starts):  # a small change to less, smaller steps, or a move first, may be cheaper
            if climbed := self._climbed(start, self._burden(best) if best else math.inf):
                best = self._cut_back(climbed)
        return best and self._at_its_best_times(best)

    def cheapest(self) -> Changed | None:
        """Return None if it would take more than a few changes. Each full answer corrects the next round's glances."""
        best: Plan | None = None
        for _ in range(_MOST_CONFIRMED):
            plan = self._likeliest_plan()
            if not plan or len(plan) > MOST_CHANGES or (best and self._burden(plan) >= self._burden(best)):
                break
            if not self._is_possible(self._service(plan), plan, roughly=False):
                self._services[plan] = None
            elif self._trials.confirms(self._service(plan)):
                best = plan
        cut_short = self._trials.allowance.share_spent >= _FOR_CUTS
        return Changed(self._service(best), len(best), cut_short) if best else None

    # For a list

    def _best_additions(self) -> list[Plan]:
        """Return the two that gain most for their cost, and then the two that gain most."""
        names = [name for name in self._short_of(()) if name in self._levers]
        offers = self._within(_FOR_CUTS, (one for name in names for one in self._additions_of((), name)))
        helpful = [one for one in offers if self._merit(one) > self._merit(()) + _NOTICEABLE]
        by_value = sorted(helpful, key=partial(self._gain_for_its_cost, ()), reverse=True)
        chosen = dict.fromkeys([*by_value[:_BEST_FEW], *sorted(helpful, key=self._merit, reverse=True)[:_BEST_FEW]])
        return list(dict.fromkeys(self._slid(one, 0, _FOR_CUTS) for one in chosen))

    def _spare(self) -> Plan | None:
        """The one whose loss is least for the hours that it saves."""
        drops = (
            one
            for name, lever in self._levers.items()
            for one in self._likeliest((), name, lever.dropping(), _DROPS_TRIED)
        )
        return min(self._within(_TO_FINISH, drops), key=partial(self._gain_for_its_cost, ()), default=None)

    def listed(self) -> Listed:
        def workable(plan: Plan | None) -> Service | None:
            return self._service(plan) if plan and self._is_possible(self._service(plan), plan, roughly=False) else None

        helping = [self._moved(1), *sorted(self._best_additions(), key=self._cost)]
        return Listed(list(filter(None, map(workable, helping))), workable(self._spare()))


def _and(plan: Plan, change: AnyChange) -> Plan:
    """Return the plan with one more change, which comes last. Another of the same adds to its people."""
    same = [one for one in plan if one._replace(people=change.people) == change]
    return (
        *(one for one in plan if one not in same),
        change._replace(people=change.people + sum(one.people for one in same)),
    )


def _changed(plan: Plan, number: int, change: AnyChange | None) -> Plan:
    return (*plan[:number], *([change] if change else []), *plan[number + 1 :])
