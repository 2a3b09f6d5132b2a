"""Whether the model predicts the waits that a clinic saw, given how uncertain its inputs are."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ...engine.budget import FIT_CHECK, Budget, reporting
from ...engine.by_name import ratio
from ...engine.searches import affords
from ...engine.steady import assess, evaluate
from ...model.clinic import INPUTS, Array, Clinic, points
from ...records.estimating.findings import Findings
from ...records.estimating.fit import usable
from ...scenario import HOURS

_MANY_DRAWS, _FEW_DRAWS = 200, 40
_MIDDLE_95 = (0.025, 0.975)
_SECTIONS = 10
_CURVE_POINTS, _CURVE_REACH = 30, 0.98  # the curve stops short of the longest waits, which would squash it
_LARGEST_GAP = 0.15  # between the observed and the predicted share within any wait, for a model that fits


@dataclass(frozen=True)
class WaitCheck:
    """The predicted average wait with its 95% range; and, if waits were logged, how they compare."""

    predicted: float
    low: float
    high: float
    exact: bool
    observed: float | None = None
    fits: bool | None = None
    curve: pd.DataFrame | None = None  # wait, observed, predicted: shares within each wait


def check_waits(
    clinic: Clinic, intervals: Mapping[str, tuple[float, float]], waits: Array | None, budget: Budget
) -> WaitCheck:
    """Draw each uncertain input from its interval (a Latin hypercube, normal on the log scale) and solve each draw."""
    count = _MANY_DRAWS if affords(points(clinic), budget.seconds / _MANY_DRAWS) else _FEW_DRAWS
    rng, normal = np.random.default_rng(0), ndtri((np.arange(count) + 0.5) / count) / ndtri(max(_MIDDLE_95))
    draws = {"window": np.full(count, clinic.window)}
    for name, (low, high) in intervals.items():
        z, value = rng.permutation(normal), getattr(clinic, name)
        drawn = value * (high / low) ** (z / 2) if low > 0 else value + z * (high - low) / 2
        draws[name] = drawn.clip(INPUTS[name].low, INPUTS[name].high)
    spread = evaluate(points(clinic, draws), budget)
    result = assess(clinic, budget, wait_values=0 if waits is None else _CURVE_POINTS)
    low, high = np.quantile(spread["mean_wait"], _MIDDLE_95).tolist()
    check = WaitCheck(result.mean_wait, min(low, result.mean_wait), max(high, result.mean_wait), result.exact)
    if waits is None:
        return check
    sections = np.array_split(waits, _SECTIONS)  # successive waits are alike, so their mean is less sure than it looks
    observed, doubt = ratio(np.array([part.sum() for part in sections]), np.array([len(part) for part in sections]))
    times = np.linspace(0, max(np.quantile(waits, _CURVE_REACH), 2 * result.mean_wait), _CURVE_POINTS)
    seen, predicted = np.searchsorted(np.sort(waits), times, "right") / len(waits), result.wait_cdf(times)
    fits = (
        observed - doubt <= check.high
        and observed + doubt >= check.low
        and np.abs(seen - predicted)[1:].max() < _LARGEST_GAP
    )
    curve = pd.DataFrame({"wait": times, "observed": seen, "predicted": predicted})
    return replace(check, observed=observed, fits=bool(fits), curve=curve)


def check_against(found: Findings, clinic: Clinic, unit: str) -> WaitCheck:
    ranges = {name: (one.low, one.high) for name, one in usable(found, HOURS[unit]).items() if one.high is not None}
    return check_waits(clinic, ranges, None if found.waits is None else found.waits / HOURS[unit], reporting(FIT_CHECK))
