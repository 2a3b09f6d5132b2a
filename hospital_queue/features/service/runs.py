"""What a lab's machines get through in each of its periods: a day, or a week."""

import numpy as np

from ...model.pathway.results import Items
from ...model.pathway.workload import daily_visits
from ...scenario import TimedLab
from ...scenario.service import MACHINE
from ...scenario.timed_lab import RUN
from .values import AnyAnswer


def items(now: AnyAnswer) -> Items:
    assert now.result and now.result.items
    return now.result.items


def _lab(now: AnyAnswer) -> TimedLab:
    assert isinstance(now.scenario, TimedLab)
    return now.scenario


def tests(now: AnyAnswer) -> float:
    """Return how many wells are used. A run's last pool may be part-filled."""
    lab = _lab(now)
    visits, first = daily_visits(lab.pathway, lab.demand), lab.pathway.step_names.index(RUN)
    samples_a_well = float(lab.pool_size)
    if now.result is not None and (by_size := items(now).batches[first]).any():
        sizes = np.arange(len(by_size))
        samples_a_well = (by_size @ sizes) / (by_size @ np.ceil(sizes / lab.pool_size))
    return float(visits[lab.pathway.uses(MACHINE)].sum() - visits[first] + visits[first] / samples_a_well)


def runs(now: AnyAnswer) -> float:
    """Return how many there are; or if the lab cannot keep up, the full runs that it would need."""
    if now.result is None:
        return tests(now) / _lab(now).wells
    return float(items(now).batches[now.scenario.pathway.uses(MACHINE)].sum())


def fullness(now: AnyAnswer) -> float:
    """Return the share of the runs' wells that are used."""
    return min(tests(now) / (runs(now) * _lab(now).wells), 1.0) if runs(now) else 0.0
