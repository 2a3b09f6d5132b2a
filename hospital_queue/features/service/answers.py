"""How one service does. Every page, search and report asks here."""

import math
from dataclasses import replace
from functools import lru_cache

from ...engine.budget import PATHWAY_CARDS, Effort
from ...engine.pathway import assess
from ...model.clinic import Array
from ...model.pathway.workload import Overload, Overloaded, capacity, daily_visits, daily_work, overloads_with
from ...model.targets import FAR_PAST_FULL_LOAD
from ...runtime.progress import progress
from ...scenario import Service
from ...scenario.diaries import days_to_rebook, overtime_allowed
from .shifts.people import people_short, shifts_short
from .values import Answer, TooFew

_VISITS_ALLOWED_A_SECTION = 100_000


def overloads_of(service: Service, visits: Array) -> list[Overload]:
    """A session of bookings may be meant to run over. If it has a target on that, only a likely slip counts.

    So it is for places that have no queue to grow. A large ward can lose very few, and be past its full load.
    """
    found = overloads_with(service.pathway, service.demand, visits)
    may_run_over = days_to_rebook(service) and overtime_allowed(service) < math.inf
    excused = service.counts if may_run_over else service.places_with_no_queue
    return [one for one in found if one.load > FAR_PAST_FULL_LOAD or one.resource not in excused]


@lru_cache(256)
def _answer(service: Service, effort: Effort) -> Answer:
    """A resource is overloaded by the work that comes to it, even if some of those patients then give up."""
    pathway, demand = service.pathway, service.demand
    if days_to_rebook(service):  # its waits settle sooner than its finish does, which is said to the minute
        effort = effort._replace(sections=max(effort.sections, effort.visits // _VISITS_ALLOWED_A_SECTION))
    try:
        result = assess(pathway, demand, service.targets, effort, progress=progress.get())
    except Overloaded as error:
        loads = dict(zip(pathway.resources, daily_work(pathway, demand) / capacity(pathway, demand), strict=True))
        return Answer(service, None, error.overloads, loads | {one.resource: one.load for one in error.overloads})
    visits = result.steps["visits"].to_numpy() * service.people
    asked = visits if result.p_leave or result.p_block else daily_visits(pathway, demand)
    overloads = overloads_of(service, asked)
    loads = result.resources["load"].to_dict() | {one.resource: one.load for one in overloads}
    return Answer(service, result, overloads, loads)


def answer(service: Service, effort: Effort = PATHWAY_CARDS) -> Answer:
    """Prices and names do not change it, so it is cached without them."""
    lacking = {name: TooFew(people_short(service, name), shifts_short(service, name)) for name in service.counts}
    too_few = {name: one for name, one in lacking.items() if one.people or one.shifts}
    return replace(_answer(service.unpriced(), effort), scenario=service, too_few=too_few)
