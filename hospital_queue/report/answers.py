"""The questions that the dashboard and the report ask, each within a time budget and behind a bounded cache.

The caches are shared by every visitor. They are keyed by a clinic's numbers and hold only model results, which
callers must not change. Nothing from an uploaded file comes here.
"""

import math
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from ..model.clinic import Clinic, grid, points
from ..model.day import solve_day
from ..model.day_result import Day
from ..model.errors import Refused
from ..model.limits import solve_seconds
from ..model.periods import COLUMNS
from ..model.simulation import Estimate, Progress, simulate
from ..planning import margins, pooling, rosters, staffing, sweeps
from ..planning.best_rates import best_rates, search_seconds
from ..planning.costs import Costs, total_cost
from ..planning.evaluate import Effort, Row, assess, evaluate, row_of
from ..planning.targets import Targets
from ..scenario import Scenario

progress: ContextVar[Progress | None] = ContextVar("progress", default=None)
"""Where this thread's slow work reports to. It is no argument, so that it stays out of the cache keys."""


def effort(seconds: float = 2.0, patients: int = 20_000) -> Effort:
    return Effort(seconds, patients, progress.get())


@lru_cache(512)
def summary(clinic: Clinic, wait_within: float | None) -> Row:
    result = assess(clinic, effort(4, 200_000))
    return row_of(result, wait_within, q90=True) | {"settled": not isinstance(result, Estimate) or result.settled}


def priced(scenario: Scenario) -> Row:
    row = summary(scenario.clinic, scenario.targets.wait_within)
    return row | {"cost": total_cost(scenario.costs, row)}


@lru_cache(32)
def simulated(clinic: Clinic, seed: int) -> Row:
    return row_of(simulate(clinic, 200_000, seed, progress=progress.get()), q90=True)


@lru_cache(32)
def distributions(clinic: Clinic) -> tuple[pd.DataFrame, pd.DataFrame, bool]:
    """The queue's length and the wait, each as far as 99.9% reach; and whether they are exact."""
    result: Any = assess(clinic, effort(4, 200_000), wait_values=50)
    queue = result.queue_distribution
    low, high = np.searchsorted(queue.cumsum(), [1e-4, 0.999])
    waiting = np.arange(low if low > 30 else 0, min(high + 2, len(queue)))
    times = np.linspace(0, result.wait_quantile(1 - 0.005 * result.p_wait - 1e-9) or 1 / clinic.primary_rate, 41)
    waits = pd.DataFrame({"wait": times, "share": result.wait_cdf(times)})
    return pd.DataFrame({"waiting": waiting, "share": queue[waiting]}), waits, result.exact


def detail(clinic: Clinic, most: int, least: int, curves: int = 1) -> int:
    """How many points a chart can afford."""
    return int(np.clip(1.0 / curves / min(solve_seconds(points(clinic))[0], 1.0), least, most))


Axis = tuple[str, tuple[float, ...]]


def axis(clinic: Clinic, name: str, count: int, span: tuple[float, float] | None = None) -> Axis:
    return name, tuple(sweeps.spaced(name, *(span or sweeps.span(clinic, name)), count, getattr(clinic, name)).tolist())


@lru_cache(64)
def curves(clinic: Clinic, axes: tuple[Axis, ...], wait_within: float | None = None, q90: bool = False) -> pd.DataFrame:
    return sweeps.curves(clinic, dict(axes), effort(3), wait_within, q90)


def overview_curves(clinic: Clinic, name: str) -> pd.DataFrame:
    return curves(clinic, (axis(clinic, name, detail(clinic, 36, 10)),))


@dataclass(frozen=True)
class Speeds:
    """The recommended test speeds, ready to apply; or the `problem` that means there are none."""

    row: Row
    binding: tuple[str, ...] = ()
    secondary_unused: bool = False
    problem: str | None = None

    @property
    def changes(self) -> dict[str, float]:
        return {name: self.row[name] for name in ("primary_rate", "secondary_rate")}


def speeds_are_slow(scenario: Scenario) -> bool:
    return search_seconds(scenario.clinic, scenario.targets, effort(6))[0] > 3


@lru_cache(256)
def _optimum(clinic: Clinic, costs: Costs, targets: Targets, ordered: bool) -> Speeds:
    try:
        best = best_rates(clinic, costs, targets, ordered, effort(6))
    except Refused as error:
        return Speeds({}, problem=str(error))
    return Speeds(vars(best.clinic), best.binding, bool(best.notes))


def _rounded_up(rate: float) -> float:
    """To five figures, and upwards so that a binding target stays met."""
    step = 10.0 ** (math.floor(math.log10(rate)) - 4)
    return float(f"{math.ceil(rate / step) * step:.5g}")


def speeds(scenario: Scenario) -> Speeds:
    # The optimum does not depend on the present rates, so they are left out of the key.
    neutral = replace(scenario.clinic, primary_rate=1, secondary_rate=1)
    best = _optimum(neutral, scenario.costs, scenario.targets, scenario.ordered)
    if best.problem:
        return best
    names = ["primary_rate"] if best.secondary_unused else ["primary_rate", "secondary_rate"]
    rates: dict[str, Any] = {name: _rounded_up(best.row[name]) for name in names}
    return replace(best, row=priced(replace(scenario, clinic=replace(scenario.clinic, **rates))))


@lru_cache(16)
def cost_surface(clinic: Clinic, costs: Costs, other: tuple[float, float]) -> pd.DataFrame:
    """The cost over a box of rates that holds the clinic's own and another pair."""
    count, axes = math.isqrt(detail(clinic, 900, 49)), {}
    for name, rate in zip(("primary_rate", "secondary_rate"), other, strict=True):
        low, high = sorted([rate, getattr(clinic, name)])
        axes[name] = np.geomspace(max(0.7 * low, 1e-12), min(1.7 * high, 1e12), count)
    rows = evaluate(grid(clinic, axes), effort(3))
    return pd.DataFrame(rows).assign(cost=total_cost(costs, rows))


@lru_cache(32)
def choice(clinic: Clinic, costs: Costs, targets: Targets, levers: tuple[str, ...]) -> staffing.Choice:
    return staffing.choose(clinic, costs, targets, levers, effort(6, 50_000))


@lru_cache(64)
def headroom(clinic: Clinic, targets: Targets) -> margins.Headroom:
    return margins.headroom(clinic, targets, effort(1, 50_000))


@lru_cache(64)
def sensitivity(clinic: Clinic, measure: str) -> pd.DataFrame:
    return margins.sensitivity(clinic, measure, effort(3, 100_000))


@lru_cache(32)
def pools(clinic: Clinic, costs: Costs, targets: Targets) -> pooling.Pooling:
    return pooling.best_pools(clinic, costs, targets, effort(6))


@lru_cache(32)
def _day(clinic: Clinic, periods: tuple[Any, ...], start_queue: int, wait_within: float | None) -> Day:
    table = pd.DataFrame(list(periods), columns=list(COLUMNS))
    return solve_day(clinic, table, start_queue, wait_within=wait_within, progress=progress.get())


def _rows(periods: pd.DataFrame) -> tuple[Any, ...]:
    return tuple(periods.itertuples(index=False, name=None))


def day(scenario: Scenario) -> Day:
    return _day(scenario.clinic, _rows(scenario.periods()), scenario.day.start_queue, scenario.targets.wait_within)


def roster_targets(scenario: Scenario) -> Targets:
    """With no limit on the wait, the fewest hours would leave everybody until overtime. Today's worst stands in."""
    targets = scenario.targets
    if targets.wait_within is not None or targets.max_mean_wait is not None:
        return targets
    return replace(targets, max_mean_wait=float(day(scenario).periods["mean_wait"].max()) * (1 + 1e-6))


@lru_cache(16)
def roster(scenario: Scenario) -> tuple[Any, ...]:
    arguments = scenario.clinic, scenario.periods(), roster_targets(scenario), scenario.day.start_queue
    return _rows(rosters.roster(*arguments, keep_breaks=True, progress=progress.get()))
