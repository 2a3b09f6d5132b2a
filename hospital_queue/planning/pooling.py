"""How large a pool should be: in the textbook, and in a clinic with a queue."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..model.clinic import INPUTS, Array, Clinic, Points, points, possible, share_going_on, subset
from ..model.limits import solve_seconds
from .costs import Costs, breakdown, total_cost
from .evaluate import Effort, Row, evaluate
from .sweeps import frame, spaced
from .targets import Targets, worst_excess


def dorfman_tests(clinic: Clinic, size: Array) -> Array:
    """Tests per patient with full pools and no queue. A pool of one is a single test."""
    return np.where(size > 1, 1 / size + share_going_on(points(clinic), size), 1.0)


def dorfman_size(clinic: Clinic) -> int:
    """The pool size with the fewest tests per patient; 1 if pooling saves nothing.

    An imperfect test misses so many huge pools that they look cheap, so this is the first minimum, not the lowest.
    """
    tests = dorfman_tests(clinic, np.arange(2, int(INPUTS["batch_size"].high) + 1))
    rising = np.flatnonzero(np.diff(tests) > 0)
    first = int(rising[0]) if len(rising) else len(tests) - 1
    everyone_retested = len(rising) == 0 and (clinic.prevalence or 0) > 0.01
    return first + 2 if tests[first] < 1 and not everyone_retested else 1


@dataclass(frozen=True)
class Pooling:
    """`sizes` has the best fill rule for each pool size; `textbook` is this clinic run on full Dorfman pools."""

    sizes: pd.DataFrame
    best: Row
    dorfman_size: int
    dorfman_tests: float
    textbook: Row | None
    exact: bool


def _options(clinic: Clinic, pairs: set[tuple[int, int]]) -> Points:
    size, fill = np.array(sorted(pairs)).T
    rows = points(clinic, {"batch_size": size, "min_batch": fill})
    return subset(rows, possible(rows))


def _ranked(rows: Points, costs: Costs, targets: Targets, effort: Effort) -> pd.DataFrame:
    rows = evaluate(rows, effort, targets.wait_within)
    return frame(rows | {"cost": total_cost(costs, rows), "excess": np.maximum(worst_excess(targets, rows), 0)})


def best_pools(clinic: Clinic, costs: Costs, targets: Targets, effort: Effort) -> Pooling:
    """The cheapest pool size and fill rule that meet the targets, or come nearest.

    A clinic that is slow to solve gets a coarse grid first, and then the neighbours of its best point.
    """
    textbook = dorfman_size(clinic)
    largest = min(max(2 * textbook, clinic.batch_size + 4, 12), int(INPUTS["batch_size"].high))
    for most, fills in ((40, 40), (24, 4), (10, 3)):
        sizes = {*spaced("batch_size", 1, largest, most).tolist(), textbook, clinic.batch_size}
        pairs = {(b, int(a)) for b in sizes for a in spaced("min_batch", 1, min(b, clinic.window + 1), fills)}
        pairs.add((clinic.batch_size, clinic.min_batch))
        rows = _options(clinic, pairs)
        if (solve_seconds(rows) + 1e-3 * (targets.wait_within is not None)).sum() <= effort.seconds / 2:
            break
    table = _ranked(rows, costs, targets, effort.part(0, 0.8))
    order = ["excess", "cost", "batch_size", "min_batch"]
    for _ in range(4):
        size, fill = table.sort_values(order).iloc[0][["batch_size", "min_batch"]]
        near = {(b, a) for b in range(size - 1, min(size + 1, largest) + 1) for a in range(fill - 2, fill + 3)}
        near = {(b, a) for b, a in near - pairs if 1 <= a <= min(b, clinic.window + 1)}
        if not near:
            break
        pairs |= near
        table = pd.concat([table, _ranked(_options(clinic, near), costs, targets, effort.part(0.8, 1))]).fillna(
            {name: 0 for name in table if name.endswith("_half_width")}
        )
    table = table.sort_values(order, ignore_index=True)
    # Past the size that pools ever reach, a larger limit changes nothing, so the smallest of a near tie is best.
    parts = breakdown(costs, table.iloc[0])
    slack = 1e-4 * (parts["waiting"] + parts["lost"] + parts["test"])
    tied = table[(table["excess"] <= table["excess"][0]) & (table["cost"] <= table["cost"][0] + slack)]
    full = table[(table["batch_size"] == textbook) & (table["min_batch"] == textbook)].to_dict("records")
    sizes_table = table.drop_duplicates("batch_size").sort_values("batch_size", ignore_index=True)
    sizes_table["dorfman_tests"] = dorfman_tests(clinic, sizes_table["batch_size"].to_numpy())
    return Pooling(
        sizes=sizes_table,
        best=tied.sort_values("batch_size", kind="stable").head(1).to_dict("records")[0],
        dorfman_size=textbook,
        dorfman_tests=float(dorfman_tests(clinic, np.array([textbook]))[0]),
        textbook=full[0] if full else None,
        exact=bool(table["exact"].all()),
    )
