"""How much work a pathway's demand brings to each resource. This is arithmetic, and needs no simulation."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..clinic import Array
from ..errors import NoAnswer
from ..inputs import quoted
from .definition import MAX_COUNT, WHOLE, Pathway, expected_visits
from .demand import Demand
from .limits import Limit, Supply, Workload


class Overload(NamedTuple):
    """A resource that cannot keep up. Its `load` is its work as a share of the most that it can do."""

    resource: str
    load: float
    on_duty: int
    needed: int  # if any who help it stay as they are
    helped_by: tuple[str, ...] = ()  # those who can stand in for it, and are as overloaded


class Overloaded(NoAnswer):
    """A queue grows without end, so there is no average wait."""

    overloads: Sequence[Overload] = ()


def overloaded(overloads: Sequence[Overload]) -> Overloaded:
    def clause(one: Overload) -> str:
        over_the_limit = f", which is over the limit of {MAX_COUNT}" if one.needed > MAX_COUNT else ""
        helped = f"even sharing its work with {' and '.join(map(quoted, one.helped_by))}, " if one.helped_by else ""
        unhelped = "with no more help " if one.helped_by else ""
        return (
            f"{quoted(one.resource)} is overloaded: its load is {100 * one.load:,.0f}% with {one.on_duty}, {helped}"
            f"and {unhelped}it takes at least {one.needed:,} to keep up{over_the_limit}"
        )

    error = Overloaded("there is no average wait, because ", "; and ".join(map(clause, overloads)))
    error.overloads = overloads
    return error


def daily_visits(pathway: Pathway, demand: Demand) -> Array:
    """To each step, on average, if nobody is lost."""
    return demand.patients(pathway) @ pathway.visits


def certain_visits(pathway: Pathway, demand: Demand) -> Array:
    """The same, if everybody is lost who might be."""
    stays = np.array([not step.may_lose_patients for step in pathway.steps])
    return demand.patients(pathway) @ expected_visits(pathway.routes * stays)


def daily_work(pathway: Pathway, demand: Demand) -> Array:
    """Return each resource's, with every batch full and nobody waiting in a place."""
    return Workload(pathway, demand, daily_visits(pathway, demand)).work


def capacity(pathway: Pathway, demand: Demand) -> Array:
    """Each resource's time on duty in a day."""
    return demand.lengths @ demand.on_duty(pathway)


def _each_alone(pathway: Pathway, demand: Demand) -> list[Supply]:
    return Workload(pathway, demand, np.zeros(len(pathway.steps))).each_alone


def most_work(pathway: Pathway, demand: Demand) -> Array:
    """That each resource can do in a day: its time on duty, or whole runs if all its work is alike."""
    return np.array([supply.available for supply in _each_alone(pathway, demand)])


def _needed(supply: Supply, excess: float, demand: Demand) -> int:
    """Return the count that could do this much more work, if each that is added works whenever the others do."""
    counts = supply.on_duty
    one_more = supply.available * (demand.lengths @ (counts > 0)) / (demand.lengths @ counts)
    more = math.floor(excess / one_more + WHOLE * counts.max()) + 1
    return supply.size * (int(counts.max()) + max(more, 1))


def _past_their_limits(pathway: Pathway, demand: Demand, asked: Iterable[tuple[Limit, float]]) -> list[Overload]:
    """Each resource is named once, with the highest of its loads."""
    found = []
    for limit, work in asked:
        if limit.available and work >= limit.available * (1 - WHOLE):
            names = dict.fromkeys(supply.resource for supply, _ in limit.weighted)
            for supply, weight in limit.weighted:
                name, load = supply.resource, float(work / limit.available)
                count = int(demand.teams_on(pathway, {name: 1}).max())
                needed = max(_needed(supply, (work - limit.available) / weight, demand), count + 1)
                found.append(Overload(name, load, count, needed, tuple(other for other in names if other != name)))
    worst: dict[str, Overload] = {}
    for one in sorted(found, key=lambda one: -one.load):
        worst.setdefault(one.resource, one)
    return list(worst.values())


def overloads_at(pathway: Pathway, demand: Demand, work: Array) -> list[Overload]:
    """Return the resources that cannot each do this much work in a day, the worst first."""
    alone = [Limit([(supply, 1)], np.zeros(0)) for supply in _each_alone(pathway, demand)]
    return _past_their_limits(pathway, demand, zip(alone, work, strict=True))


def overloads_with(pathway: Pathway, demand: Demand, visits: Array) -> list[Overload]:
    """Return the resources that cannot keep up with so many visits a day, however those are shared out."""
    limits = Workload(pathway, demand, visits).limits
    return _past_their_limits(pathway, demand, ((limit, float(limit.takes @ visits)) for limit in limits))


def certain_overloads(pathway: Pathway, demand: Demand) -> list[Overload]:
    """A day that closes has none: everybody is seen in the end."""
    return overloads_with(pathway, demand, certain_visits(pathway, demand)) if demand.repeats else []
