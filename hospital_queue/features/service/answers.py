"""How one service does. Every page, search and report asks here."""

from dataclasses import replace
from functools import lru_cache

from ...engine.budget import PATHWAY_CARDS, Effort
from ...engine.pathway import assess
from ...model.pathway.workload import Overloaded, capacity, daily_visits, daily_work, overloads_with
from ...runtime.progress import progress
from ...scenario import Service
from .values import Answer


@lru_cache(256)
def _answer(service: Service, effort: Effort) -> Answer:
    """A resource is overloaded by the work that comes to it, even if some of those patients then give up."""
    pathway, demand = service.pathway, service.demand
    try:
        result = assess(pathway, demand, service.targets, effort, progress=progress.get())
    except Overloaded as error:
        loads = dict(zip(pathway.resources, daily_work(pathway, demand) / capacity(pathway, demand), strict=True))
        return Answer(service, None, error.overloads, loads | {one.resource: one.load for one in error.overloads})
    visits = result.steps["visits"].to_numpy() * service.people
    asked = visits if result.p_leave or result.p_block else daily_visits(pathway, demand)
    overloads = overloads_with(pathway, demand, asked)
    loads = result.resources["load"].to_dict() | {one.resource: one.load for one in overloads}
    return Answer(service, result, overloads, loads)


def answer(service: Service, effort: Effort = PATHWAY_CARDS) -> Answer:
    """Prices and names do not change it, so it is cached without them."""
    return replace(_answer(service.unpriced(), effort), scenario=service)
