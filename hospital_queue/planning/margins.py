"""How much room a clinic has: headroom for demand, and which input matters most."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..engine.budget import Budget
from ..engine.steady import evaluate
from ..model.clinic import INPUTS, Clinic, points, possible, subset
from ..model.inputs import MAX_RATE, MIN_RATE
from .sweeps import active_inputs
from .targets import Limit, Targets, missed, worst_excess

MOST_GROWTH = 100
NUDGE = 0.1
_FIRST_POINTS, _CLOSER_POINTS, _ROUNDS = 13, 7, 5  # these find the change to about one part in 1,000


@dataclass(frozen=True)
class Headroom:
    """The nearest demand at which the targets change from met to missed; None if none within a factor of 100."""

    met_now: bool
    arrival_rate: float | None
    breaks: Limit | None
    exact: bool


@dataclass(frozen=True)
class Sensitivity:
    """`swings` has a row for each `input`: its `low` and `high`, and the measure `at_low`, `at_high` and `now`."""

    swings: pd.DataFrame
    exact: bool


def headroom(clinic: Clinic, targets: Targets, budget: Budget) -> Headroom:
    """Step away from today's demand (up if the targets are met, down if not), then close in on the first change."""
    now = evaluate(points(clinic), budget.part(0, 0.05), targets.wait_within)
    met_now, exact = bool(worst_excess(targets, now)[0] <= 0), now.all_exact
    rates = clinic.arrival_rate * float(MOST_GROWTH) ** (np.linspace(0, 1, _FIRST_POINTS) ** 2 * (1 if met_now else -1))
    for step in range(_ROUNDS):
        rates = rates.clip(MIN_RATE, MAX_RATE)
        rows = evaluate(
            points(clinic, {"arrival_rate": rates}),
            budget.part(step / _ROUNDS, (step + 1) / _ROUNDS),
            targets.wait_within,
        )
        changed, exact = (worst_excess(targets, rows) <= 0) != met_now, exact and rows.all_exact
        if not changed.any():
            return Headroom(met_now, None, None, exact)
        first = max(int(changed.argmax()), 1)
        good, bad = (first - 1, first) if met_now else (first, first - 1)
        failing = missed(targets, rows.at(bad))
        found = Headroom(met_now, float(rates[good]), failing[0] if failing else None, exact)
        if not exact and step:  # an estimate cannot be pinned down further
            break
        rates = np.linspace(rates[first - 1], rates[first], _CLOSER_POINTS)
    return found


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
