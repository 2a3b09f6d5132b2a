"""How much room a clinic has: headroom for demand, and which input matters most."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...engine.budget import Budget
from ...engine.steady import evaluate
from ...model.clinic import INPUTS, Array, Clinic, Points, keeping_the_timetable, points, possible, subset
from ...model.inputs import MAX_RATE, MIN_RATE
from ...model.ranges import active_inputs
from ...model.targets import Limit, Targets, acceptable, shortfalls

MOST_GROWTH = 100
NUDGE = 0.1
_FIRST_POINTS, _CLOSER_POINTS, _ROUNDS = 13, 7, 5  # these find the change to about one part in 1,000
_ROUNDS_IF_ESTIMATED = 3  # an estimate cannot be pinned down further


@dataclass(frozen=True)
class Sensitivity:
    """`swings` has a row for each `input`: its `low` and `high`, and the measure `at_low`, `at_high` and `now`."""

    swings: pd.DataFrame
    exact: bool


@dataclass(frozen=True)
class Edge:
    """The nearest factor at which a clinic is just acceptable, and the limit that it then runs into.

    `factor` is None if nothing changes within the range.
    """

    met_now: bool
    factor: float | None
    breaks: Limit | None
    exact: bool


def find_edge(
    rows_at: Callable[[Array], Points], farthest: float, met_now: bool, targets: Targets, budget: Budget
) -> Edge:
    """Step from a factor of 1 towards `farthest` until the clinic stops or starts being acceptable, then close in."""
    factors, edge = farthest ** (np.linspace(0, 1, _FIRST_POINTS) ** 2), None
    for step in range(_ROUNDS):
        rows = evaluate(rows_at(factors), budget.part(step / _ROUNDS, (step + 1) / _ROUNDS), targets.within)
        changed, exact = acceptable(targets, rows) != met_now, rows.all_exact and (not edge or edge.exact)
        if not changed.any():
            return edge or Edge(met_now, None, None, exact)
        first = max(int(changed.argmax()), 1)
        good, bad = (first - 1, first) if met_now else (first, first - 1)
        edge = Edge(met_now, float(factors[good]), next(iter(shortfalls(targets, rows.at(bad))), None), exact)
        if not exact and step + 1 >= _ROUNDS_IF_ESTIMATED:
            break
        factors = np.linspace(factors[first - 1], factors[first], _CLOSER_POINTS)
    assert edge is not None
    return edge


def headroom(clinic: Clinic, targets: Targets, met_now: bool, budget: Budget) -> Edge:
    """Step away from today's demand: up if the clinic is acceptable, and down if not."""

    def rows_at(factors: Array) -> Points:
        rates = (clinic.arrival_rate * factors).clip(MIN_RATE, MAX_RATE)
        return keeping_the_timetable(points(clinic, {"arrival_rate": rates}), clinic)

    return find_edge(rows_at, MOST_GROWTH if met_now else 1 / MOST_GROWTH, met_now, targets, budget)


def sensitivity(clinic: Clinic, measure: str, budget: Budget) -> Sensitivity:
    """The measure with each input a tenth lower and a tenth higher (at least 1, for a count), widest swing first."""
    names = active_inputs(clinic)
    rows = points(clinic, {"window": np.full(2 * len(names) + 1, clinic.window)})
    for index, name in enumerate(names):
        spec, value = INPUTS[name], getattr(clinic, name)
        step = max(round(NUDGE * value), 1) if spec.kind == "count" else NUDGE * value
        rows[name][2 * index : 2 * index + 2] = np.clip([value - step, value + step], spec.low, spec.high)
    rows = subset(rows, np.where(possible(rows), np.arange(len(rows["window"])), -1))  # if impossible, as it is now
    result = evaluate(rows, budget)
    table = pd.DataFrame(
        {
            "input": names,
            "low": [rows[name][2 * index] for index, name in enumerate(names)],
            "high": [rows[name][2 * index + 1] for index, name in enumerate(names)],
            "at_low": result[measure][:-1:2],
            "at_high": result[measure][1:-1:2],
            "now": result[measure][-1],
        }
    )
    outcomes = table[["at_low", "at_high", "now"]]
    swing = outcomes.max(axis=1) - outcomes.min(axis=1)
    return Sensitivity(table.loc[swing[swing > 0].sort_values(ascending=False).index], result.all_exact)
