"""How much work a pathway's demand brings to each resource. This is arithmetic, and needs no simulation."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc

from ..clinic import Array
from ..errors import NoAnswer
from ..inputs import quoted
from .definition import MAX_COUNT, WHOLE, Pathway, expected_visits
from .demand import Demand

_DAYS_AVERAGED = 60  # a run that lasts into the next opening makes the days differ
_MANY_RUNS = 100  # in a day. With more, the one that passes closing hardly counts.


class Overload(NamedTuple):
    """A resource that cannot keep up. Its `load` is its work as a share of the most that it can do."""

    resource: str
    load: float
    on_duty: int
    needed: int


class Overloaded(NoAnswer):
    """A queue grows without end, so there is no average wait."""

    overloads: Sequence[Overload] = ()


def overloaded(overloads: Sequence[Overload]) -> Overloaded:
    def clause(one: Overload) -> str:
        over_the_limit = f", which is over the limit of {MAX_COUNT}" if one.needed > MAX_COUNT else ""
        return (
            f"{quoted(one.resource)} is overloaded: its load is {100 * one.load:,.0f}% with {one.on_duty}, "
            f"and it takes at least {one.needed:,} to keep up{over_the_limit}"
        )

    error = Overloaded("there is no average wait, because ", "; and ".join(map(clause, overloads)))
    error.overloads = overloads
    return error


def daily_visits(pathway: Pathway, demand: Demand) -> Array:
    """To each step, on average, if nobody is lost."""
    return demand.patients(pathway) @ pathway.visits


def _certain_visits(pathway: Pathway, demand: Demand) -> Array:
    """The same, if everybody is lost who might be."""
    stays = np.array([not step.may_lose_patients for step in pathway.steps])
    return demand.patients(pathway) @ expected_visits(pathway.routes * stays)


def work_of(pathway: Pathway, visits: Array) -> Array:
    """Of each resource, with every batch full and nobody waiting in a place."""
    times = visits * np.array([step.mean_time / step.batch_size for step in pathway.steps])
    return np.array([times @ pathway.uses(name) for name in pathway.resources])


def daily_work(pathway: Pathway, demand: Demand) -> Array:
    return work_of(pathway, daily_visits(pathway, demand))


def capacity(pathway: Pathway, demand: Demand) -> Array:
    """Each resource's time on duty in a day."""
    return demand.lengths @ demand.on_duty(pathway)


def _runs_a_day(demand: Demand, counts: Array, run_time: float) -> float:
    """Of one machine that is never short of work. A run that starts in time finishes by itself."""
    open_spells, length = demand.spells(counts > 0), demand.length
    free_at, runs = 0.0, [0] * (1 + _DAYS_AVERAGED)
    for day in range(len(runs)):
        for opens, closes in open_spells:
            starts = max(free_at, opens + day * length)
            if (count := math.ceil((closes + day * length - starts) / run_time - WHOLE)) > 0:
                runs[day], free_at = runs[day] + count, starts + count * run_time
    return sum(runs[1:]) / _DAYS_AVERAGED


def _varied_runs_a_day(demand: Demand, counts: Array, run_time: float, cv: float) -> float:
    """The same, on average, for gamma times: one at each opening, and one more for each that ends before closing."""
    open_for = np.diff(demand.spells(counts > 0)).ravel()
    if counts[0] and counts[-1]:  # the first spell goes on from the last
        open_for = np.append(open_for[1:-1], open_for[0] + open_for[-1])
    if open_for.max() > _MANY_RUNS * run_time:
        return 0.0
    so_far = np.arange(1, 3 * _MANY_RUNS)[:, None]
    runs = len(open_for) + gammainc(so_far / cv**2, open_for / (run_time * cv**2)).sum()
    return min(float(runs), demand.length / run_time)


def most_work(pathway: Pathway, demand: Demand) -> Array:
    """That each resource can do in a day: its time on duty, or whole runs if all its work is alike."""
    most = capacity(pathway, demand).astype(float)
    for k, (name, counts) in enumerate(zip(pathway.resources, demand.on_duty(pathway).T, strict=True)):
        times = {(step.mean_time, step.cv) for step in np.array(pathway.steps)[pathway.uses(name)]}
        is_all_or_none = len(set(counts)) == 2 and counts.min() == 0
        if demand.repeats and is_all_or_none and len(times) == 1:
            time, cv = times.pop()
            runs = _varied_runs_a_day(demand, counts, time, cv) if cv else _runs_a_day(demand, counts, time)
            most[k] = max(counts.max() * time * runs, most[k])
    return most


def overloads_at(pathway: Pathway, demand: Demand, work: Array) -> list[Overload]:
    """The resources that cannot do this much work in a day, the worst first."""
    found, each = [], zip(work, most_work(pathway, demand), demand.on_duty(pathway).T, strict=True)
    for name, (asked, available, counts) in zip(pathway.resources, each, strict=True):
        if available and asked >= available * (1 - WHOLE):
            one_more = available * (demand.lengths @ (counts > 0)) / (demand.lengths @ counts)
            more = math.floor((asked - available) / one_more + WHOLE * counts.max()) + 1
            found.append(Overload(name, float(asked / available), int(counts.max()), int(counts.max()) + max(more, 1)))
    return sorted(found, key=lambda one: -one.load)


def certain_work(pathway: Pathway, demand: Demand) -> Array:
    """Return each resource's work in a day, if everybody is lost who might be."""
    return work_of(pathway, _certain_visits(pathway, demand))


def certain_overloads(pathway: Pathway, demand: Demand) -> list[Overload]:
    """A day that closes has none: everybody is seen in the end."""
    return overloads_at(pathway, demand, certain_work(pathway, demand)) if demand.repeats else []
