"""The cheapest stations, batch size and window that meet the targets, at today's test speeds."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...engine.budget import Budget, for_library
from ...engine.steady import evaluate
from ...model.clinic import (
    INPUTS,
    MAX_SERVERS,
    MAX_WINDOW,
    Array,
    Clinic,
    Points,
    grid,
    load,
    points,
    possible,
    rarest_share,
    subset,
)
from ...model.costs import Costs, total_cost
from ...model.ranges import checked_axes, spaced
from ...model.results import ResultTable
from ...model.targets import SHARES_IN_TIME, Targets, limits_of, worst_excess

LEVERS = ("servers", "batch_size", "window")

DETAILS = (31, 16, 8, 4)  # values of a lever to try, from the most that is useful to the fewest that tell anything
_ROUNDING = 1e-9
# The square-root staffing rule: past the offered load plus four of its standard deviations, hardly anybody waits.
_DEVIATIONS, _SPARE_STATIONS = 4, 6
_TODAY_UP_TO = 30  # stations; the range also reaches today's number, up to this many
_BATCHES_UP_TO, _WINDOWS_UP_TO = 10, 30  # or twice today's, if that is more


def plan(
    clinic: Clinic, costs: Costs | None = None, targets: Targets | None = None, *,
    servers: Iterable[int] | None = None, batch_size: Iterable[int] | None = None,
    window: Iterable[int] | None = None, estimate: bool = False,
) -> pd.DataFrame:  # fmt: skip
    """Every option that meets the targets, cheapest first, with its inputs, measures and `cost`.

    A lever that is not given stays as it is; if none is given, the stations move. Options that could not fill
    `min_batch` are left out. With `estimate`, those that cannot be solved exactly are simulated.
    """
    targets = targets or Targets()
    given = {
        name: values for name, values in zip(LEVERS, (servers, batch_size, window), strict=True) if values is not None
    }
    rows = options(clinic, given or lever_values(clinic, ["servers"]))
    return meeting(rows, costs or Costs(), targets, for_library(estimate)).frame()


def none_last(value: float | None) -> float:
    """For sorting an input that may not be set."""
    return np.inf if value is None else value


def options(clinic: Clinic, axes: Mapping[str, Any]) -> Points:
    """Every combination of the levers' values that could fill a batch."""
    rows = grid(clinic, {name: sorted(set(values), key=none_last) for name, values in checked_axes(axes).items()})
    return subset(rows, possible(rows))


def _least_lost(rows: Points) -> Array:
    """A bound that needs no solve: no station can beat full batches with the rarest secondary test."""
    rarest = rarest_share(rows)
    return 1 - 1 / load(rows | {"secondary_share": rarest, "prevalence": np.full(len(rarest), np.nan)})


def meeting(rows: Points, costs: Costs, targets: Targets, budget: Budget) -> ResultTable:
    """The options that meet the targets, cheapest first."""
    table = evaluate(subset(rows, _least_lost(rows) <= targets.max_lost + _ROUNDING), budget.part(0, 0.5))
    for limit in limits_of(targets):
        if limit.measure not in SHARES_IN_TIME:
            table = table.take(limit.excess(table) <= 0)
    if targets.turnaround_within is not None:
        table = evaluate(table.values, budget.part(0.5, 1), targets.within)
        table = table.take(worst_excess(targets, table) <= 0)
    elif targets.wait_within is not None:
        table = _in_time(table, targets, targets.wait_within, budget.part(0.5, 1))
    return table.including(cost=total_cost(costs, table)).sorted_by("cost", *LEVERS)


def _in_time(table: ResultTable, targets: Targets, wait_within: float, budget: Budget) -> ResultTable:
    """Fewer are late than wait at all, and by Markov's inequality fewer than Wq / T. Only the rest need solving."""
    allowed = 1 - targets.wait_share
    met = (table["p_wait"] <= allowed) | (table["mean_wait"] <= allowed * wait_within)
    exact = table.exact.copy()
    if not met.all():
        unsure = evaluate(subset(table.values, ~met), budget, targets.within)
        exact[~met] &= unsure.exact
        met[~met] = worst_excess(targets, unsure) <= 0
    return replace(table, exact=exact).take(met)


def lever_values(clinic: Clinic, levers: Collection[str], most: int = max(DETAILS)) -> dict[str, Array]:
    """Up to about `most` values of each lever, wide enough to hold any sensible answer."""
    needed = min(float(load(points(clinic))[0]) * clinic.servers, MAX_SERVERS)
    fewest = needed / 4 if "batch_size" in levers else needed / 2  # batches may double
    ample = max(int(needed + _DEVIATIONS * needed**0.5) + _SPARE_STATIONS, min(clinic.servers, _TODAY_UP_TO))
    ranges = {
        "servers": (max(int(fewest), 1), min(ample, MAX_SERVERS)),
        "batch_size": (clinic.min_batch, min(max(2 * clinic.batch_size, _BATCHES_UP_TO), INPUTS["batch_size"].high)),
        "window": (clinic.min_batch - 1, min(max(2 * clinic.window, _WINDOWS_UP_TO), MAX_WINDOW)),
    }
    counts = {"servers": MAX_SERVERS, "batch_size": max(most // 3, min(DETAILS)), "window": most}
    return {name: np.union1d(spaced(name, *ranges[name], counts[name]), getattr(clinic, name)) for name in levers}
