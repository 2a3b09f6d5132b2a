"""How a clinic does, and how that changes with its inputs."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..engine.budget import CARDS, CLOSE_CALL, CURVES, Budget
from ..engine.searches import chart_points
from ..engine.steady import VALUES_FOR_A_QUANTILE, assess, result_of
from ..model.clinic import Clinic
from ..model.measures import UNTIMED, Within
from ..model.results import Result, ResultTable
from ..planning import sweeps
from ..planning.costs import total_cost
from ..planning.targets import Targets, borderline
from ..scenario import Scenario
from .reporting import reporting

_WAIT_POINTS = 41
_WAITS_LEFT_OUT = 0.005  # of those who wait; their long tail would squash the chart
_QUEUES_SHOWN = (1e-4, 0.999)  # quantiles
_FAR_FROM_EMPTY = 30  # a chart of queue lengths starts at 0 unless the queue is always longer than this
_ROUNDING = 1e-9


@lru_cache(512)
def _summary(clinic: Clinic, within: Within, budget: Budget) -> Result:
    return result_of(assess(clinic, reporting(budget), within=within), within, q90=True)


def measured(clinic: Clinic, targets: Targets) -> Result:
    """Every measure, as the cards show it. An estimate that straddles a target is refined further."""
    result = _summary(clinic, targets.within, CARDS)
    return _summary(clinic, targets.within, CLOSE_CALL) if borderline(targets, result) else result


def priced(scenario: Scenario) -> Result:
    """The scenario's measures, and its `cost` at the prices that advice may rest on."""
    result = measured(scenario.clinic, scenario.targets)
    return result.including(cost=total_cost(scenario.advice_costs, result))


@dataclass(frozen=True)
class Distributions:
    queue: pd.DataFrame  # waiting, share
    waits: pd.DataFrame  # wait, share
    exact: bool


@lru_cache(32)
def distributions(clinic: Clinic) -> Distributions:
    """The queue's length and the wait, each as far as is worth drawing."""
    result = assess(clinic, reporting(CARDS), wait_values=_WAIT_POINTS + 2 * VALUES_FOR_A_QUANTILE)
    queue = result.queue_distribution
    low, high = np.searchsorted(queue.cumsum(), _QUEUES_SHOWN)
    waiting = np.arange(low if low > _FAR_FROM_EMPTY else 0, min(high + 2, len(queue)))
    longest = result.wait_quantile(1 - _WAITS_LEFT_OUT * result.p_wait - _ROUNDING)
    times = np.linspace(0, longest or 1 / clinic.primary_rate, _WAIT_POINTS)
    return Distributions(
        queue=pd.DataFrame({"waiting": waiting, "share": queue[waiting]}),
        waits=pd.DataFrame({"wait": times, "share": result.wait_cdf(times)}),
        exact=result.exact,
    )


class Axis(NamedTuple):
    """An input, and the values to try."""

    name: str
    values: tuple[float, ...]


def axis(clinic: Clinic, name: str, count: int, span: tuple[float, float] | None = None, even: bool = False) -> Axis:
    """About `count` values, with the clinic's own among them. Unless they are to be `even`, they crowd around it."""
    values = (sweeps.spaced if even else sweeps.crowded)(
        name, *(span or sweeps.span(clinic, name)), count, getattr(clinic, name)
    )
    return Axis(name, tuple(values.tolist()))


@lru_cache(64)
def curves(clinic: Clinic, axes: tuple[Axis, ...], within: Within = UNTIMED, q90: bool = False) -> ResultTable:
    """The measures at every combination of the axes' values."""
    return sweeps.curves(clinic, dict(axes), reporting(CURVES), within, q90)


def overview_curves(clinic: Clinic, name: str) -> ResultTable:
    """The measures over the usual range of one input."""
    return curves(clinic, (axis(clinic, name, chart_points(clinic, most=41, least=21)),))
