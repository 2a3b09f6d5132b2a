"""How a clinic's measures are spread, and how they change with its inputs."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...engine.budget import CARDS, CURVES, reporting
from ...engine.searches import chart_points
from ...engine.steady import VALUES_FOR_A_QUANTILE, assess
from ...model.clinic import Clinic
from ...model.measures import UNTIMED, Within
from ...model.ranges import crowded, spaced, span
from ...model.results import ResultTable
from . import sweeps

_WAIT_POINTS = 41
_WAITS_LEFT_OUT = 0.005  # of those who wait; their long tail would squash the chart
_QUEUES_SHOWN = (1e-4, 0.999)  # quantiles
_FAR_FROM_EMPTY = 30  # a chart of queue lengths starts at 0 unless the queue is always longer than this
_ROUNDING = 1e-9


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


def axis(clinic: Clinic, name: str, count: int, ends: tuple[float, float] | None = None, even: bool = False) -> Axis:
    """About `count` values, with the clinic's own among them. Unless they are to be `even`, they crowd around it."""
    low, high = ends or span(clinic, name)
    values = (spaced if even else crowded)(name, low, high, count, getattr(clinic, name))
    return Axis(name, tuple(values.tolist()))


@lru_cache(64)
def curves(clinic: Clinic, axes: tuple[Axis, ...], within: Within = UNTIMED, q90: bool = False) -> ResultTable:
    """The measures at every combination of the axes' values."""
    return sweeps.curves(clinic, dict(axes), reporting(CURVES), within, q90)


def overview_curves(clinic: Clinic, name: str, of: Clinic | None = None) -> ResultTable:
    """The measures over the clinic's usual range of one input: its own, or those `of` a variant of it."""
    return curves(of or clinic, (axis(clinic, name, chart_points(clinic, most=41, least=21)),))
