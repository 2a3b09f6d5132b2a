"""Time units, and how a number changes with them."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from ..model.diary import Diary, tidy_time
from ..model.inputs import inputs_of
from ..model.results import Result, ResultTable
from .quantities import QUANTITIES

R = TypeVar("R", Result, ResultTable)

HOURS = {"minute": 1 / 60, "hour": 1.0, "day": 24.0, "week": 168.0}
"""The time units, and their lengths."""


class TypedUnit(NamedTuple):
    label: str
    in_one_unit: float


TYPED_IN = {
    "minute": TypedUnit("min", 1),
    "hour": TypedUnit("min", 60),
    "day": TypedUnit("hours", 24),
    "week": TypedUnit("days", 7),
}
"""For each time unit, the one in which people would type a duration."""

_POWER_OF_TIME = {"duration": 1, "rate": -1, "money": -1}
_NOT_PER_TIME = (
    "cost_lost",
    "cost_test",
    "cost_delivery",
    "cost_primary",
    "cost_secondary",
)  # the last two are per unit of a rate


def tidied(value: float) -> float:
    """Without the last bits of rounding: 7% is 0.07, not 0.07000000000000001."""
    short = float(f"{value:.10g}")
    return short if math.isclose(short, value, rel_tol=1e-14) else value


def from_minutes(minutes: float, unit: str) -> float:
    return tidy_time(minutes * HOURS["minute"] / HOURS[unit])


def to_minutes(time: float, unit: str) -> float:
    return float(f"{time * HOURS[unit] / HOURS['minute']:.10g}")


def diary_in_unit(diary: Diary, unit: str, wanted: str) -> Diary:
    numbers = {name: converted(name, getattr(diary, name), unit, wanted) for name in inputs_of(Diary)}
    times = [min(tidy_time(converted("times", time, unit, wanted)), numbers["closes"]) for time in diary.times]
    return Diary(times=times, **numbers)


def converted(name: str, value: Any, unit: str, wanted: str) -> Any:
    """One of the `QUANTITIES`, or a column of them, in another time unit."""
    power = 0 if name in _NOT_PER_TIME else _POWER_OF_TIME.get(QUANTITIES[name].kind, 0)
    if value is None or not power:
        return value
    value = value * (HOURS[unit] / HOURS[wanted]) ** power
    return tidied(value) if isinstance(value, float) else value


def in_unit(result: R, unit: str, wanted: str) -> R:
    """A result in another time unit, so that scenarios can be compared."""

    def each(values: Mapping[str, Any]) -> dict[str, Any]:
        return {name: converted(name, value, unit, wanted) for name, value in values.items()}

    return replace(result, values=each(result.values), half_width=each(result.half_width))
