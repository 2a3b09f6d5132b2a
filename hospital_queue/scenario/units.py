"""Time units, and how a number changes with them."""

import math
from collections.abc import Mapping
from dataclasses import is_dataclass, replace
from typing import Any, NamedTuple, TypeVar

from ..model.diary import tidy_time
from ..model.inputs import Named, Quantity
from ..model.results import Result, ResultTable
from .quantities import QUANTITIES
from .schema import BY_QUANTITY, IN_HOURS, Entry, entries, is_record

R = TypeVar("R", Result, ResultTable)
T = TypeVar("T")

HOURS = {"minute": 1 / 60, "hour": 1.0, "day": 24.0, "week": 168.0}
"""The time units, and their lengths."""

MINUTES_A_DAY = 24 * 60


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


def tidied(value: float) -> float:
    """Without the last bits of rounding: 7% is 0.07, not 0.07000000000000001."""
    short = float(f"{value:.10g}")
    return short if math.isclose(short, value, rel_tol=1e-14) else value


def from_minutes(minutes: float, unit: str) -> float:
    return tidy_time(minutes * HOURS["minute"] / HOURS[unit])


def to_minutes(time: float, unit: str) -> float:
    return float(f"{time * HOURS[unit] / HOURS['minute']:.10g}")


def clock_text(minutes: float) -> str:
    """Minutes since midnight, as 09:30."""
    return "{:02}:{:02}".format(*divmod(round(minutes) % MINUTES_A_DAY, 60))


def _converted(quantity: Quantity | None, value: Any, unit: str, wanted: str) -> Any:
    """A number, or a column of them."""
    if value is None or quantity is None or not quantity.power_of_time:
        return value
    value = value * (HOURS[unit] / HOURS[wanted]) ** quantity.power_of_time
    return tidied(value) if isinstance(value, float) else value


def _each_converted(values: Mapping[str, Any], unit: str, wanted: str) -> dict[str, Any]:
    return {name: _converted(QUANTITIES[name], value, unit, wanted) for name, value in values.items()}


def in_unit(result: R, unit: str, wanted: str) -> R:
    """A result in another time unit, so that scenarios can be compared."""
    values, widths = (_each_converted(part, unit, wanted) for part in (result.values, result.half_width))
    return replace(result, values=values, half_width=widths)


def rescaled(record: T, unit: str, wanted: str, /, **also: Any) -> T:
    """A record with every rate, time and running cost in another time unit, however deep they lie.

    It is checked as it is made, so whatever must change with those is given `also`.
    """
    if unit == wanted:
        return record
    values = {
        name: _entry_rescaled(entry, getattr(record, name), unit, wanted) for name, entry in entries(record).items()
    }
    changed: Any = record
    return replace(changed, **values | also) if is_dataclass(record) else changed._replace(**values | also)


def _entry_rescaled(entry: Entry, value: Any, unit: str, wanted: str) -> Any:
    if value is None or IN_HOURS in entry.marks:
        return value
    if BY_QUANTITY in entry.marks:
        return Named(_each_converted(value, unit, wanted))
    if is_record(entry.holds):
        return tuple(rescaled(one, unit, wanted) for one in value) if entry.is_list else rescaled(value, unit, wanted)
    if entry.is_list and entry.spec:  # such as bookings, which must stay on their whole minutes
        return tuple(tidy_time(_converted(entry.spec, one, unit, wanted)) for one in value)
    return _converted(entry.spec, value, unit, wanted)
