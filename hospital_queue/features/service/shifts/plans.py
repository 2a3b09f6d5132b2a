"""Sets of changes to a service's shifts: the service that each makes, what it costs, and how well it does."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial, reduce

from ....scenario import Service
from ..levers.lever import those_allowed
from ..search import cost_for_search
from .calendar import Calendar
from .changes import Change, Changer, Throughout
from .trials import ShiftTrials

AnyChange = Change | Throughout
Plan = tuple[AnyChange, ...]

WORTH_A_SHIFT = 0.9  # a plan with one more change is better only if it costs less than this many times as much
_WORK_PER_CHANGE = 0.01  # to make the service that has it


class Plans:
    """What a search knows of the plans that it has thought of."""

    def __init__(self, today: Service, calendars: Sequence[Calendar], trials: ShiftTrials) -> None:
        self._today, self._trials, self._money = today, trials, cost_for_search(today)
        self._changers = {one.name: Changer(one) for one in calendars}
        self._services: dict[Plan, Service | None] = {(): today}

    def _with(self, service: Service, change: AnyChange) -> Service:
        if change.name in self._changers:
            return self._changers[change.name].made(service, change)
        return service.with_counts({change.name: service.counts[change.name] + change.people})

    def _is_possible(self, service: Service, plan: Plan, roughly: bool = True) -> bool:
        return all(
            self._changers[name].is_possible(service, roughly)
            if name in self._changers
            else service.counts[name] <= self._today.most_possible[name]
            for name in {change.name for change in plan}
        )

    def exists(self, plan: Plan) -> bool:
        if plan not in self._services:
            self._trials.allowance.spend(_WORK_PER_CHANGE * len(plan))
            made = those_allowed([partial(reduce, self._with, plan, self._today)])
            self._services[plan] = next((one for one in made if self._is_possible(one, plan)), None)
        return self._services[plan] is not None

    def service(self, plan: Plan) -> Service:
        service = self._services[plan] if self.exists(plan) else None
        assert service
        return service

    def within(self, share: float, plans: Iterable[Plan], ceiling: float = math.inf) -> Iterator[Plan]:
        """Yield those that can be made with a burden under the ceiling, while this share of the allowance lasts."""
        known = (plan for plan in plans if plan in self._services or self._trials.allowance.share_spent < share)
        wanted = (plan for plan in known if self.exists(plan) and self.burden(plan) < ceiling)
        return (plan for plan in wanted if self._trials.may_try(self.service(plan), share))

    def cost(self, plan: Plan) -> float:
        return self._money(self.service(plan)) - self._money(self._today)

    def burden(self, plan: Plan) -> float:
        """Return its cost, and more for each change that it asks for."""
        return self.cost(plan) / WORTH_A_SHIFT ** len(plan)

    def merit(self, plan: Plan) -> float:
        return self._trials.merit(self.service(plan))

    def will_do(self, plan: Plan) -> bool:
        return self._trials.seems_to_do(self.service(plan))

    def can_be_worked(self, plan: Plan) -> bool:
        """Whether the team can work it. That a plan `exists` is only a rough test of this."""
        return self._is_possible(self.service(plan), plan, roughly=False)

    def rule_out(self, plan: Plan) -> None:
        self._services[plan] = None

    def tried(self) -> list[Plan]:
        return list(self.within(0, self._services))


def with_one_more(plan: Plan, change: AnyChange) -> Plan:
    """Return the plan with one more change, which comes last. Another of the same adds to its people."""
    same = [one for one in plan if one._replace(people=change.people) == change]
    return (
        *(one for one in plan if one not in same),
        change._replace(people=change.people + sum(one.people for one in same)),
    )


def with_another(plan: Plan, number: int, change: AnyChange | None) -> Plan:
    """Return it with this change in place of one that it has, or with none there."""
    return (*plan[:number], *([change] if change else []), *plan[number + 1 :])
