"""Measures over a grid of inputs."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ...engine.budget import Budget, for_library
from ...engine.steady import evaluate
from ...model.clinic import Clinic, clinic_at, grid, keeping_the_timetable, possible, subset
from ...model.measures import UNTIMED, Within
from ...model.ranges import checked_axes
from ...model.results import ResultTable


def sweep(clinic: Clinic, *, estimate: bool = False, **axes: Any) -> pd.DataFrame:
    """A row of inputs and measures for each combination of the given inputs' values.

    With `estimate`, a clinic that cannot be solved exactly is simulated, and its row has `exact` False.
    """
    return sweep_table(clinic, axes, for_library(estimate)).frame()


def sweep_table(clinic: Clinic, axes: Mapping[str, Any], budget: Budget) -> ResultTable:
    """`sweep`, within a budget."""
    rows = grid(clinic, checked_axes(axes))
    if not possible(rows).all():
        clinic_at(rows, int(possible(rows).argmin()))  # raises, naming the field
    return evaluate(rows, budget)


def curves(
    clinic: Clinic, axes: Mapping[str, Any], budget: Budget, within: Within = UNTIMED, q90: bool = False
) -> ResultTable:
    """A sweep for a chart: combinations that cannot fill a batch are left out rather than refused."""
    rows = grid(clinic, checked_axes(axes))
    rows = rows if "group_size" in axes else keeping_the_timetable(rows, clinic)
    if not possible(rows).any():
        clinic_at(rows, 0)
    return evaluate(subset(rows, possible(rows)), budget, within, q90)
