"""The periods of a day that has no table of its own, made from the clinic's average demand."""

import math

import numpy as np
import pandas as pd

from ..model.clinic import Array, Clinic, load, points
from ..model.inputs import MAX_DURATION, MAX_RATE
from .day_plan import SHAPES, DayPlan, hour_of
from .units import HOURS

_DAY = HOURS["day"]
_USUAL_HOURS = {"minute": 10, "hour": 10, "day": _DAY, "week": _DAY}  # of a day with no closing time, by time unit
_DAYTIME = 0.55  # the share of a repeating day that its shape spans
_NIGHT = 0.6  # then demand falls to this share of the daytime's least


def open_hours(day: DayPlan, unit: str) -> float:
    if day.closes is None:
        return _USUAL_HOURS[unit]
    return (hour_of("closes", day.closes) - day.opening_hour) % _DAY or _DAY


def made_periods(clinic: Clinic, day: DayPlan, unit: str) -> pd.DataFrame:
    """Periods of an hour, or as much less as fits; or of two in a 24-hour day.

    With no closing time, the day stretches over several if one test would fill most of it.
    """
    hours = open_hours(day, unit)
    count = _period_count(hours, day.repeats)
    each = hours / count
    batch_hours = load(points(clinic))[0] * clinic.servers * clinic.batch_size / clinic.arrival_rate * HOURS[unit]
    if batch_hours > hours / 2 and day.closes is None:
        each = _DAY * math.ceil(batch_hours / (2 * _DAY))
    demand = _relative_demand(day, count, each) * clinic.arrival_rate
    rates = [min(float(f"{rate:.4g}"), MAX_RATE) for rate in demand]
    return pd.DataFrame(
        {"length": min(each / HOURS[unit], MAX_DURATION), "arrival_rate": rates, "servers": clinic.servers}
    )


def _relative_demand(day: DayPlan, count: int, hours_each: float) -> Array:
    """It averages 1."""
    (_, curve, by_the_clock), times = SHAPES[day.shape], np.linspace(0, 1, count)
    if by_the_clock:
        middles = day.opening_hour + hours_each * (np.arange(count) + 0.5)
        demand = np.interp(middles % _DAY, by_the_clock, curve)
    elif day.repeats and len(set(curve)) > 1:  # a rush belongs to the daytime
        demand = np.interp(times, [*np.linspace(0, _DAYTIME, len(curve)), 1], [*curve, _NIGHT * min(curve)])
    else:
        demand = np.interp(times, np.linspace(0, 1, len(curve)), curve)
    return demand / demand.mean()


def _period_count(hours: float, repeats: bool) -> int:
    """Periods start at times that a shift could."""
    if hours == _DAY and not repeats:
        return 12
    counts = (hours * parts for parts in (1, 2, 4))
    return next((round(count) for count in counts if math.isclose(count, round(count))), math.ceil(4 * hours))
