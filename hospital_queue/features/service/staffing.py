"""The cheapest counts for a service, with everything else as it is."""

import math
from collections.abc import Callable, Sequence

from ...engine.budget import ServiceBudget
from ...engine.pathway_trials import Counts
from ...model.pathway.definition import MAX_COUNT
from ...model.pathway.results import OutOfReach, PathwayResult
from ...model.pathway.workload import Overload, Overloaded, certain_visits, daily_work, overloaded
from ...runtime.allowance import Allowance
from ...runtime.progress import progress, quietly
from ...scenario import Service
from ...scenario.units import tidied
from .answers import answer, overloads_of
from .search import cost_for_search
from .staff_search import StaffSearch
from .trials import without_pictures
from .values import Answer, Fix

Standard = Callable[[Service], bool]
"""Whether a service that keeps up and meets its targets is good enough in other ways too."""


def _certain_overloads(service: Service) -> list[Overload]:
    return overloads_of(service, certain_visits(service.pathway, service.demand))


def keeping_up(service: Service) -> dict[str, int]:
    """Return today's counts, or more where arithmetic shows that it takes more to keep up."""
    return service.counts | {one.resource: min(one.needed, MAX_COUNT) for one in _certain_overloads(service)}


def least_uncut(service: Service) -> dict[str, int]:
    """Return the same, but with today's count wherever it might do to add a stand-in instead."""
    has_help = {name: count for name, count in service.counts.items() if service.pathway.stand_ins(name)}
    return keeping_up(service) | has_help


def leanest(service: Service) -> dict[str, int]:
    """Return the fewest that a cut may leave. A day that closes would hide an overload in overtime, which is free."""
    at_work = daily_work(service.pathway, service.demand) / service.demand.length
    fewest = least_uncut(service)
    for name, busy in zip(service.counts, at_work, strict=True):
        if name not in service.by_the_hour:
            may_fall_short = service.pathway.stand_ins(name) or name in service.places_with_no_queue
            for_its_work = 1 if may_fall_short else math.floor(tidied(busy)) + 1
            fewest[name] = min(max(for_its_work, service.fewest_possible[name]), fewest[name])
    return fewest


def _price_of_one(service: Service, name: str) -> float:
    cost, count = cost_for_search(service), service.counts[name]
    other = count + 1 if count < MAX_COUNT else count - 1
    return abs(cost(service.with_counts({name: other})) - cost(service))


def _past_mending(now: Answer, names: Sequence[str]) -> list[Overload]:
    """Return the overloads that would remain with the most that could be had of these resources."""
    service = now.scenario
    most = service.counts | {name: service.most_possible[name] for name in names}
    if not any(service.pathway.stand_ins(one.resource) for one in now.overloads):
        return [one for one in now.overloads if one.needed > most[one.resource]]
    remaining = [one.resource for one in _certain_overloads(service.with_counts(most))]
    return [one for one in now.overloads if one.resource in remaining]


def cheapest_counts(now: Answer, names: Sequence[str], least: Counts, standard: Standard, budget: ServiceBudget) -> Fix:
    """Only the resources with these `names` change, and none falls below its `least` count."""
    service = now.scenario
    if stuck := _past_mending(now, names):
        return Fix(now, refusal=overloaded(stuck))

    def full_answer(counts: Counts) -> PathwayResult:
        with quietly():
            found = answer(service.with_counts(counts), budget.answer)
        if found.result is None or found.overloads:
            raise overloaded(found.overloads)
        return found.result

    search = StaffSearch(
        lambda counts: without_pictures(service.with_counts(counts)),
        full_answer,
        service.targets,
        {name: _price_of_one(service, name) for name in names},
        Allowance(budget.counts, progress.get()),
        least,
        service.most_possible,
        accepts=lambda counts: standard(service.with_counts(counts)),
    )
    try:
        found = search.cheapest()
    except (OutOfReach, Overloaded) as refusal:
        return Fix(now, refusal=refusal)
    return Fix(now, answer(service.with_counts(found.counts), budget.answer), found.cut_short)
