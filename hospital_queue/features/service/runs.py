"""What a service gets through in batches, and what it leaves overnight, in each of its periods: a day, or a week."""

import numpy as np

from ...model.clinic import Array
from ...model.pathway.results import Items
from ...model.pathway.workload import daily_visits
from ...scenario import Service
from ...scenario.service.hours import DAY, MINUTES_AN_HOUR
from ...scenario.service.routes import RETEST
from ...scenario.service.steps import StepRow
from .values import Answer


def items(now: Answer) -> Items | None:
    """Return None for an answer that is exact, or that has neither batches nor deliveries."""
    return now.result.items if now.result else None


def run_of(service: Service) -> StepRow:
    assert service.run
    return service.run


def run_steps(service: Service) -> list[str]:
    """Return its run, and any retest of the run's pools."""
    run = run_of(service)
    return [run.name, RETEST] if run.pool_size > 1 else [run.name]


def tests(now: Answer) -> float:
    """Return how many places in a run are used. A run's last pool may be part-filled."""
    service, run = now.scenario, run_of(now.scenario)
    first = service.pathway.step_names.index(run.name)
    if not ((found := items(now)) and (by_size := found.batches[first]).any()):
        return service.tests
    sizes, coming = np.arange(len(by_size)), daily_visits(service.pathway, service.demand)[first]
    pools = coming * (by_size @ np.ceil(sizes / run.pool_size)) / (by_size @ sizes)
    return float(service.tests - coming / run.pool_size + pools)


def runs(now: Answer) -> float:
    """Return how many there are; or if they were not counted, how many full ones it would take."""
    if not (found := items(now)):
        return tests(now) / run_of(now.scenario).batch_size
    return float(found.batches[np.isin(now.scenario.pathway.step_names, run_steps(now.scenario))].sum())


def fullness(now: Answer) -> float:
    """Return the share of the runs' places that are used."""
    return min(tests(now) / (runs(now) * run_of(now.scenario).batch_size), 1.0) if runs(now) else 0.0


def waiting_at(now: Answer, hours: Array) -> Array:
    """Return how many wait for any step, on average, at these hours since the first midnight."""
    assert now.result and now.result.timeline is not None
    service, queue = now.scenario, now.result.timeline.sum(axis=1).clip(lower=0)
    if service.demand.repeats:
        return np.interp(hours, queue.index, queue, period=service.demand.length)
    return np.interp(hours - service.timetable.origin, queue.index, queue, left=0, right=0)


def left_overnight(now: Answer) -> dict[int, float]:
    """For each day on which it opens with work left from before, by its number: those waiting just before."""
    service, left = now.scenario, {}
    for number, day in enumerate(service.cycle if service.carries_over else ()):
        before = DAY * number + (day.hours.opening_hour if day.hours else 0) - 1 / MINUTES_AN_HOUR
        period = np.searchsorted(service.demand.edges, before % service.demand.length, "right") - 1
        if day.hours and not service.timetable.is_open[period]:
            left[number] = float(waiting_at(now, np.array(before)))
    return left
