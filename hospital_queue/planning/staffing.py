"""The cheapest stations, batch size and window that meet the targets, at today's test speeds."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..model.clinic import Array, Clinic, Points, grid, load, points, possible, rarest_share, subset
from ..model.limits import solve_seconds
from .costs import Costs, total_cost
from .evaluate import Effort, Row, effort_for, evaluate, row_at
from .sweeps import checked_axes, frame, spaced
from .targets import Targets, limits_of, worst_excess

LEVERS = ("servers", "batch_size", "window")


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
    rows = options(clinic, given or lever_values(clinic, ["servers"], 30))
    return frame(_meeting(rows, costs or Costs(), targets, effort_for(estimate)))


def options(clinic: Clinic, axes: Mapping[str, Any]) -> Points:
    rows = grid(clinic, {name: sorted(set(values)) for name, values in checked_axes(axes).items()})
    return subset(rows, possible(rows))


def _least_lost(rows: Points) -> Array:
    """A bound that needs no solve: no station can beat full batches with the rarest secondary test."""
    rarest = rarest_share(rows)
    return 1 - 1 / load(rows | {"secondary_share": rarest, "prevalence": np.full(len(rarest), np.nan)})


def _meeting(rows: Points, costs: Costs, targets: Targets, effort: Effort) -> Points:
    rows = evaluate(subset(rows, _least_lost(rows) <= targets.max_lost + 1e-9), effort.part(0, 0.5))
    for limit in limits_of(targets):
        if limit.measure != "p_within":
            rows = subset(rows, limit.excess(rows) <= 0)
    if targets.wait_within is not None:
        # Fewer are late than wait at all, and by Markov's inequality fewer than Wq / T. Only the rest need solving.
        allowed = 1 - targets.wait_share
        met = (rows["p_wait"] <= allowed) | (rows["mean_wait"] <= allowed * targets.wait_within)
        if not met.all():
            unsure = evaluate(subset(rows, ~met), effort.part(0.5, 1), targets.wait_within)
            rows["exact"][~met] &= unsure["exact"]
            met[~met] = worst_excess(targets, unsure) <= 0
        rows = subset(rows, met)
    rows["cost"] = total_cost(costs, rows)
    return subset(rows, np.lexsort([*(rows[name] for name in reversed(LEVERS)), rows["cost"]]))


def lever_values(clinic: Clinic, levers: Iterable[str], most: int) -> dict[str, Array]:
    """Up to about `most` values of each lever, wide enough to hold any sensible answer."""
    needed = min(float(load(points(clinic))[0]) * clinic.servers, 100)
    ranges = {
        "servers": (max(int(needed * 0.5) if "batch_size" not in levers else int(needed * 0.25), 1),
                    min(max(int(needed + 4 * needed**0.5) + 6, min(clinic.servers, 30)), 100)),
        "batch_size": (clinic.min_batch, min(max(2 * clinic.batch_size, 10), 500)),
        "window": (clinic.min_batch - 1, min(max(2 * clinic.window, 30), 10_000)),
    }  # fmt: skip
    counts = {"servers": 100, "batch_size": max(most // 3, 4), "window": most}
    return {name: np.union1d(spaced(name, *ranges[name], counts[name]), getattr(clinic, name)) for name in levers}


@dataclass(frozen=True)
class Choice:
    """A search, ready to show. If nothing meets the targets, `met` is empty and `best` is the nearest miss."""

    best: Row
    met: pd.DataFrame
    tried: dict[str, Array]
    exact: bool


def choose(clinic: Clinic, costs: Costs, targets: Targets, levers: Iterable[str], effort: Effort) -> Choice:
    """`plan` over sensible ranges, thinned out for a clinic that is slow to solve."""
    for most in (31, 16, 8, 4):
        tried = lever_values(clinic, levers, most)
        rows = options(clinic, tried)
        if (solve_seconds(rows) + 3e-4 * (targets.wait_within is not None)).sum() <= effort.seconds:
            break
    met = _meeting(rows, costs, targets, effort.part(0, 0.8))
    best = nearest(subset(met, np.arange(1)) if len(met["cost"]) else rows, costs, targets, effort.part(0.8, 1))
    return Choice(best, frame(met), tried, best["exact"] and bool(met["exact"].all()))


def nearest(rows: Points, costs: Costs, targets: Targets, effort: Effort) -> Row:
    """The option that comes closest to the targets; of those about as close, the cheapest."""
    judged = evaluate(rows, effort, targets.wait_within)
    judged["cost"] = total_cost(costs, judged)
    return row_at(judged, np.lexsort([judged["cost"], worst_excess(targets, judged).round(2)])[0])


def frontier(table: pd.DataFrame) -> pd.DataFrame:
    """The options, cheapest first, that no cheaper one beats on average wait."""
    return table[table["mean_wait"] < table["mean_wait"].cummin().shift(fill_value=np.inf)]


def runners_up(table: pd.DataFrame, count: int = 6) -> pd.DataFrame:
    """The cheapest options that really differ: two for each number of stations, or more if stations are fixed."""
    distinct = table.drop_duplicates(["servers", "batch_size"]) if table["servers"].nunique() > 1 else table
    return distinct.groupby("servers").head(max(2, count // max(table["servers"].nunique(), 1))).head(count)
