"""A rota for one resource, on each sort of day that a service has."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from ...engine.budget import SERVICE_PAGE, ServiceBudget
from ...model.errors import Refused
from ...runtime.progress import progress
from ...scenario import Service
from ...scenario.service.as_a_clinic import as_a_clinic, moved
from ...scenario.service.resources import Rota
from ..day import advice as one_step
from .answers import answer
from .rota_search import FoundRota, find_rota
from .values import SuggestedRota


def _with_rotas(service: Service, resource: str, found: dict[str | None, FoundRota]) -> Service:
    rotas = tuple(Rota(weekday=weekday, shifts=one.shifts) for weekday, one in found.items())
    staffed = replace(
        service.resource(resource), count=max(one.peak for one in found.values()), by_hour=None, rotas=rotas
    )
    return service.with_resources(staffed)


def _for_one_queue(day: Service, resource: str, budget: ServiceBudget) -> FoundRota | None:
    """Return the rota of the paper's model, which is exact, if it applies and meets the service's own targets."""
    if (day.carries_over and not day.never_closes) or day.steps[0].patience:
        return None
    with suppress(Refused):
        suggested = one_step.rota(as_a_clinic(day).with_day(shift_rules=day.rules_for(resource)))
        plan, rota = suggested.scenario.day, suggested.rota
        found = FoundRota(
            moved(plan.shifts or (), day.timetable.origin), int(rota.periods["servers"].max()),
            suggested.scenario.shift_rules, suggested.sociable, rota.cut_short, rota.extra,
        )  # fmt: skip
        if found.rules.lengths != day.rules_for(resource).lengths and day.usual_hours.length % 1:
            return None  # the other search can start a shift a whole number of hours before closing
        if found.extra or answer(_with_rotas(day, resource, {None: found}), budget.answer).needs_no_mending:
            return found
    return None


def _for_a_day(day: Service, resource: str, budget: ServiceBudget) -> FoundRota:
    """If no target covers every patient, today's average wait stands in for one."""
    rules = day.rules_for(resource).cut_to(day.usual_hours.length)
    today = None if day.has_a_target_for_all else answer(day, budget.answer).result
    day = day.with_resources(replace(day.resource(resource), shift_rules=rules, breaks=()))
    most_wait = today.mean_wait if today else math.inf
    return _for_one_queue(day, resource, budget) or find_rota(day, resource, most_wait, budget, progress.get())


@lru_cache(8)
def rota(service: Service, resource: str, budget: ServiceBudget = SERVICE_PAGE) -> SuggestedRota:
    """Each day that differs is staffed as if every day were like it."""
    if not service.targets:
        raise Refused("a rota needs a target to aim for: set one first")
    days = {day.weekday: service.on_days_like(day) for day in service.days if day.hours and day.everybody}
    found = {weekday: _for_a_day(day, resource, budget) for weekday, day in days.items()}
    each, changed = found.values(), answer(_with_rotas(service, resource, found), budget.answer)
    extra = max((one.extra for one in each), key=lambda extra: sum(extra.values()))
    return SuggestedRota(resource, changed, found[None].sociable, any(one.cut_short for one in each), extra)
