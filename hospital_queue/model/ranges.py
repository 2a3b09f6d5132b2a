"""The values of an input that are worth trying, or drawing."""

import math
from collections.abc import Iterable, Mapping, Sized
from itertools import islice
from typing import Any

import numpy as np

from .clinic import INPUTS, MAX_WINDOW, Array, Clinic, load, points
from .errors import Field, Refused

MAX_POINTS = 200_000
_NEARLY_FULL = 0.97
_CROWDING = 1.5  # the middle step of 40 is then a fifth of an even one, and the outer steps half as long again


def checked_axes(axes: Mapping[str, Any]) -> dict[str, list[Any]]:
    """Each input's values as a list, if all are allowed and they make few enough combinations."""
    checked = {}
    for name, values in axes.items():
        if name not in INPUTS:
            raise Refused(f"{name} is not an input; choose from {', '.join(INPUTS)}")
        if isinstance(values, np.ndarray):
            values = values.ravel()[: MAX_POINTS + 1].tolist()
        elif isinstance(values, str) or not isinstance(values, Iterable):
            values = [values]
        if isinstance(values, Sized) and len(values) > MAX_POINTS:
            raise Refused(Field(name), f" has over {MAX_POINTS:,} values: try fewer")
        checked[name] = [INPUTS[name].check(value) for value in islice(values, MAX_POINTS + 1)]
        if not checked[name]:
            raise Refused(Field(name), " needs at least one value")
    if math.prod(map(len, checked.values())) > MAX_POINTS:
        raise Refused(f"{', '.join(checked)} make over {MAX_POINTS:,} combinations: try fewer values")
    return checked


def overruled(clinic: Clinic) -> set[str]:
    """The inputs whose values could not matter, because of the others."""
    names = {"secondary_share"} if clinic.prevalence is not None else {"sensitivity", "specificity"}
    names |= {"max_hold"} if clinic.min_batch == 1 else set()
    names |= {"patience_cv"} if clinic.patience is None else set()
    names |= {"vacation_speed", "vacation_recall"} if clinic.vacation_time is None else set()
    return names | ({"vacation_recall"} if clinic.vacation_speed in (0, 1) else set())


def active_inputs(clinic: Clinic) -> list[str]:
    """The inputs that make a difference to this clinic as they are."""
    neutral = {name for name in ("group_size", "arrival_cv", "patience_cv") if getattr(clinic, name) == 1}
    unused = overruled(clinic) | neutral
    return [name for name in INPUTS if name not in unused and getattr(clinic, name) is not None]


def span(clinic: Clinic, name: str) -> tuple[float, float]:
    """A range worth plotting around an input's present value."""
    spec, value = INPUTS[name], getattr(clinic, name)
    if value is None:
        batch_time = 1 / clinic.primary_rate
        return (0, 0.1) if name == "prevalence" else (max(batch_time / 4, spec.low), 5 * batch_time)
    demand = load(points(clinic)).item()
    if name == "arrival_rate" and clinic.window == MAX_WINDOW and _NEARLY_FULL / 2 < demand < _NEARLY_FULL:
        return max(value / 4, spec.low), value * _NEARLY_FULL / demand  # past that, the backlog would flatten the chart
    if name == "min_batch":
        return 1, min(clinic.batch_size, clinic.window + 1)
    if spec.kind == "count":
        floor = {"batch_size": clinic.min_batch, "window": clinic.min_batch - 1}.get(name, max(value - 8, 1))
        return floor, min(spec.high, value + 8 if name == "servers" else max(2 * value, value + 6))
    if name == "prevalence":
        return 0, min(max(3 * value, 0.1), 1)
    if name in ("sensitivity", "specificity"):
        return min(0.7, value), 1
    if spec.kind == "share":
        return 0, 1
    if spec.kind == "number" and name != "group_size":
        return min(0.5, value), max(2, value)
    return max(value / 4, spec.low), min(value * 2 or 1 / clinic.primary_rate, spec.high)


def spaced(name: str, low: float, high: float, count: int, include: float | None = None) -> Array:
    """About `count` values of an input, evenly spread, with `include` among them if it is in range."""
    values = np.linspace(low, high, count)
    if include is not None and low <= include <= high:
        values = np.append(values[np.abs(values - include) > 1e-9 * (high - low)], include)
    return np.unique(values.round().astype(int) if INPUTS[name].kind == "count" else values)


def crowded(name: str, low: float, high: float, count: int, around: float | None) -> Array:
    """Like `spaced`, but closest together near `around`, where a curve is read most closely and bends most."""
    if around is None or not low < around < high or INPUTS[name].kind == "count":
        return spaced(name, low, high, count, around)
    steps = np.linspace(0, 1, count // 2 + 1) ** _CROWDING
    return np.union1d(around + (low - around) * steps, around + (high - around) * steps).clip(low, high)
