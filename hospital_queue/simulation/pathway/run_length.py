"""How long a run must be. A day that closes is one run; a clinic that never does needs time to forget its start."""

import math
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...model.errors import Refused
from ...model.inputs import quoted
from ...model.pathway.definition import Pathway, Step
from ...model.pathway.demand import MOST_VISITS_A_DAY, Demand
from ...model.pathway.limits import Workload
from ...model.pathway.workload import daily_visits

_SECTION = 16_000  # visits: enough to outweigh the cost of starting, and few enough for the processor's cache
_WARM_UP, _MEASURED, _COOL_DOWN = 4, 27, 1  # relaxation times. After four, under 1% of the empty start is left.
_LEAST_WARM_UP = 2  # relaxation times, for a run to count as settled
_LONGEST_WARM_UP = 1 / 3  # of a run that has to be cut short
_PATIENCES = 3  # after this many mean patiences, 95% of a queue has given up
_NEARLY_FULL = 1e-6
_MOMENT = 1e-13  # of a run's length
_FINEST_STEP = 1000  # moments


class Runs(NamedTuple):
    """Independent runs, whose lengths are in days.

    Patients keep coming during the `cool_down`, since they may overtake the measured ones, or fill their batches.
    """

    in_a_section: int
    warm_up: int = 0
    measured: int = 1
    cool_down: int = 0
    settles: bool = True

    @property
    def measured_days(self) -> tuple[int, int]:
        """The first, and the one after the last."""
        return self.warm_up, self.warm_up + self.measured

    @property
    def days(self) -> int:
        return self.warm_up + self.measured + self.cool_down


def _queue_relaxations(pathway: Pathway, demand: Demand) -> list[float]:
    """A resource's backlog is taken as a random walk, which needs 2·variance / drift² to forget where it was.

    With limited room it needs no longer than it takes to wander across that room, or to be driven across it.
    """
    visits, people = daily_visits(pathway, demand), demand.patients(pathway).sum()
    second_moments = np.array([1 + one.cv**2 * one.batch_size for one in pathway.steps])
    relaxations = []
    for limit in Workload(pathway, demand, visits).limits:
        work, available, steps = limit.takes @ visits, limit.available, list(compress(pathway.steps, limit.takes))
        if work and (work < available or all(step.may_lose_patients for step in steps)):
            variance = max(visits @ (limit.takes**2 * second_moments), work**2 / people)
            days = 2 * variance / max(available - work, _NEARLY_FULL * available) ** 2
            room = sum(map(_most_backlog, steps))
            days_in_that_room = min(room**2 / variance, room / max(work - available, _NEARLY_FULL * available))
            relaxations.append(min(days, days_in_that_room, max(map(_longest_stay_in_queue, steps)) / demand.length))
    return relaxations


def _most_backlog(step: Step) -> float:
    """The work that can wait for this step, with that of one batch."""
    return np.inf if step.window is None else (step.mean_time + step.turnover) * (1 + step.window / step.batch_size)


def _longest_stay_in_queue(step: Step) -> float:
    return _PATIENCES * (step.patience or np.inf) * max(1, step.patience_cv) ** 2


def _longest_closure(pathway: Pathway, demand: Demand) -> float:
    """As a share of the day, for which some resource is off."""
    longest = 0.0
    for counts in demand.on_duty(pathway).T:
        spells = [end - start for start, end in demand.spells(counts == 0)]
        overnight = [spells[0] + spells[-1]] if len(spells) > 1 and counts[0] == counts[-1] == 0 else []
        longest = max([longest, *spells, *overnight])
    return longest / demand.length


def relaxation(pathway: Pathway, demand: Demand) -> float:
    """Roughly how many days it takes for the clinic to forget where it started."""
    visits = daily_visits(pathway, demand)
    times = np.array([step.mean_time * (1 + step.cv**2) + step.turnover for step in pathway.steps])
    stay = (pathway.visits[demand.patients(pathway) > 0] @ times).max() / demand.length
    filling = sum(
        min((step.min_batch - 1) / flow, np.inf if step.max_hold is None else step.max_hold / demand.length)
        for step, flow in zip(pathway.steps, visits, strict=True)
        if flow
    )
    stay += _longest_closure(pathway, demand)
    return float(stay + filling + max(_queue_relaxations(pathway, demand), default=0))


def runs_for(pathway: Pathway, demand: Demand, longest: int, stretch: int = 1) -> Runs:
    """`longest` limits a run's visits. Lengths go up in powers of two, so that similar options share them."""
    daily = daily_visits(pathway, demand).sum()
    if daily > MOST_VISITS_A_DAY:
        raise Refused(f"a day has {daily:,.0f} visits to steps, and at most {MOST_VISITS_A_DAY:,} can be followed")
    daily = max(daily, len(demand.diary.times) if demand.diary else 0, len(demand.deliveries), len(demand.lengths))
    if not demand.repeats:
        return Runs(in_a_section=math.ceil(_SECTION / daily))
    forgets_in, parts = relaxation(pathway, demand), _WARM_UP + _MEASURED + _COOL_DOWN
    unit = stretch * 2.0 ** math.ceil(math.log2(max(forgets_in, _SECTION / daily / parts)))
    days = min(parts * unit, longest / daily)
    warm_up = math.ceil(min(_WARM_UP * unit, _LONGEST_WARM_UP * days))
    cool_down = math.ceil(warm_up * _COOL_DOWN / _WARM_UP)
    measured = max(int(days) - warm_up - cool_down, 1)
    return Runs(1, warm_up, measured, cool_down, settles=warm_up >= _LEAST_WARM_UP * forgets_in)


def moment_in(pathway: Pathway, demand: Demand, runs: Runs) -> float:
    """Times closer than this differ only by rounding."""
    shortest, longest = (pick(pathway.steps, key=lambda step: step.mean_time) for pick in (min, max))
    moment = _MOMENT * (runs.days * demand.length + longest.mean_time)
    if shortest.mean_time < _FINEST_STEP * moment:
        raise Refused(
            f"step {quoted(shortest.name)} is too short to follow, beside the other steps and the gaps between patients"
        )
    return moment
