"""How long a pathway is simulated for. `solve_pathway` always does so, and a service is solved if it can be."""

import math
from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from ..model.diary import Diary
from ..model.inputs import Input
from ..model.pathway.definition import Pathway, TimeTarget
from ..model.pathway.demand import Demand, check_on_duty, checked_demand
from ..model.pathway.results import PathwayResult
from ..model.pathway.workload import Overload, certain_overloads, overloaded, overloads_at
from ..runtime.progress import Progress
from ..simulation.pathway.estimate import Sample
from ..simulation.pathway.event_log import batch_log, event_log
from ..simulation.pathway.run_length import Runs, runs_for
from ..simulation.pathway.sections import Simulation
from .budget import PATHWAY, PATHWAY_POINT, Effort
from .one_queue import exact_result

PRECISION = Input("", "share", "", name="precision", low=1e-4, high=1)
SEED = Input("", "count", "", name="seed", low=0, high=2**63)
_LONGEST_RUN = 500_000  # visits, which bounds the memory
_STRETCH = 4  # how much longer the runs are made, if the queues were still growing in them
_MARGIN = 1.1  # each round aims a little past what seems needed, so that most runs do not stop on a lucky interval
_MOST_GROWTH = 4  # of the sample in one round, because a small one says little about how large it must be
_SMALL_LOSS = 0.05  # a smaller share turned away need be known no better than this one
_FEWEST_SECTIONS = 4  # even if they pass the limit on visits


def solve_pathway(
    pathway: Pathway, arrival_rate: float | None = None, *, periods: pd.DataFrame | None = None,
    diary: Diary | None = None, deliveries: Iterable[Sequence[float]] | None = None, repeats: bool = False,
    streams: Mapping[str, Sequence[float]] | None = None, precision: float = PATHWAY.precision, seed: int = 0,
    progress: Progress | None = None,
) -> PathwayResult:  # fmt: skip
    """The long run at a steady `arrival_rate`, or a day with any mix of `periods`, a `diary` and `deliveries`.

    `streams` gives a type arrivals of its own, with a rate for each period.
    It simulates until `mean_wait` and `p_block` are known to within `precision`, or up to 40 million visits to steps.
    If a queue would grow without end, a ValueError names the resource, its load, and the count that would keep up.
    """
    demand = checked_demand(pathway, arrival_rate, periods, diary, deliveries, repeats, streams)
    effort = PATHWAY._replace(precision=PRECISION.check(precision))
    return assess(pathway, demand, (), effort, SEED.check(seed), progress)


def runs_within(pathway: Pathway, demand: Demand, effort: Effort, stretch: int = 1) -> Runs:
    return runs_for(pathway, demand, min(effort.visits // effort.sections, _LONGEST_RUN), stretch)


def first_sample(
    pathway: Pathway, demand: Demand, targets: Sequence[TimeTarget], effort: Effort, seed: int, runs: Runs | None = None
) -> Sample:
    """The fewest sections that the effort allows. Unless `runs` are given, their length suits the pathway."""
    check_on_duty(pathway, demand)
    if overloads := certain_overloads(pathway, demand):
        raise overloaded(overloads)
    sample = Sample(Simulation(pathway, demand, targets, runs or runs_within(pathway, demand, effort), seed))
    sample.grow_to(min(effort.sections, _most_sections(sample, effort)))
    return sample


def _most_sections(sample: Sample, effort: Effort) -> int:
    return max(int(effort.visits / sample.simulation.visits_a_section), _FEWEST_SECTIONS)


def _clear_overloads(pathway: Pathway, demand: Demand, sample: Sample) -> list[Overload]:
    """Just under full load, half of all samples bring more work than can be done. That shows no overload."""
    clear = {one.resource for one in overloads_at(pathway, demand, sample.least_daily_work())}
    return [one for one in overloads_at(pathway, demand, sample.daily_work()) if one.resource in clear]


def _long_enough(pathway: Pathway, demand: Demand, targets: Sequence[TimeTarget], effort: Effort, seed: int) -> Sample:
    """Arithmetic misses some load, such as a chair's while its patient waits for a nurse. Then the queues grow."""
    sample, stretch = first_sample(pathway, demand, targets, effort, seed), _STRETCH
    while sample.keeps_growing():
        if overloads := _clear_overloads(pathway, demand, sample):
            raise overloaded(overloads)
        if (longer := runs_within(pathway, demand, effort, stretch)) == sample.simulation.runs:
            break
        sample, stretch = first_sample(pathway, demand, targets, effort, seed, longer), stretch * _STRETCH
    return sample


def _growth_needed(sample: Sample, effort: Effort) -> float:
    """How many times as large the sample must be. An interval shrinks with the square root of that."""
    if any(one.is_borderline for one in sample.attained()):
        return _MOST_GROWTH
    totals = sample.totals()
    wanted = effort.precision * max(totals["mean_wait"].value, effort.negligible_wait * totals["mean_time"].value)
    for_the_wait = totals["mean_wait"].half_width / wanted if wanted else 0
    for_the_loss = totals["p_block"].half_width / (effort.precision * max(totals["p_block"].value, _SMALL_LOSS))
    return max(for_the_wait, for_the_loss) ** 2


def refine(sample: Sample, effort: Effort, progress: Progress | None = None) -> None:
    """Add sections until the figures are precise enough and no target is too close to call, or the effort is spent."""
    most = _most_sections(sample, effort)
    while len(sample) < most and (growth := _growth_needed(sample, effort)) > 1:
        if progress:
            progress(len(sample) / min(len(sample) * growth, most))
        sample.grow_to(min(math.ceil(len(sample) * min(_MARGIN * growth, _MOST_GROWTH)), most))


def assess(
    pathway: Pathway, demand: Demand, targets: Sequence[TimeTarget], effort: Effort, seed: int = 0,
    progress: Progress | None = None,
) -> PathwayResult:  # fmt: skip
    """Raises `Overloaded` if there is no average wait."""
    if solved := exact_result(pathway, demand, targets, effort.exact_seconds):
        return solved
    sample = _long_enough(pathway, demand, targets, effort, seed)
    refine(sample, effort, progress)
    return sample.result(settled=sample.simulation.runs.settles and not sample.keeps_growing())


def one_day(pathway: Pathway, demand: Demand) -> pd.DataFrame:
    """A day's event log. A clinic that never closes has been running for a while before it."""
    check_on_duty(pathway, demand)
    runs = runs_within(pathway, demand, PATHWAY_POINT)._replace(in_a_section=1, measured=1)
    return event_log(Simulation(pathway, demand, (), runs, seed=0))


def typical_batches(pathway: Pathway, demand: Demand) -> pd.DataFrame:
    """Those of one day, with any that are still going on as it starts."""
    runs = runs_within(pathway, demand, PATHWAY_POINT)._replace(in_a_section=1)
    return batch_log(Simulation(pathway, demand, (), runs, seed=0))
