"""Changes to when a scenario's day opens and closes. Any that alters its periods also ends its rota."""

from dataclasses import replace

import numpy as np

from ..model.errors import Refused
from .day_plan import Period, hour_of
from .one_step import OneStep
from .units import HOURS, tidied

_DAY = HOURS["day"]
_USUAL_DAY = 10  # hours
_SAME_TIME = 1e-9


def closing_time(scenario: OneStep) -> str:
    return scenario.day.open_for(scenario.day_hours).closes or scenario.day.opens


def opening_at(scenario: OneStep, opens: str) -> OneStep:
    """A made day keeps its closing time. A table, or a day that never closes, moves as a whole."""
    day = scenario.day
    if (
        day.periods is None
        and scenario.day_hours < _DAY
        and hour_of("opens", opens) < hour_of("closes", closing_time(scenario))
    ):
        return replace(scenario, day=replace(day, opens=opens, closes=closing_time(scenario)))
    moved = replace(day, opens=opens)
    return replace(scenario, day=moved.open_for(scenario.open_hours) if day.closes else moved)


def closing_at(scenario: OneStep, closes: str) -> OneStep:
    """A table is cut short, or its last period is lengthened."""
    day = replace(scenario.day, closes=closes, shifts=None)
    if day.periods is None:
        return replace(scenario, day=day)
    if scenario.day_hours > _DAY:
        raise Refused("this table is longer than a day, so change its last rows instead")
    length = replace(scenario, day=day).open_hours / HOURS[scenario.unit]
    starts = np.cumsum([0, *(row[0] for row in day.periods[:-1])])
    *kept, (_, rate, servers) = day.periods[: (starts < length * (1 - _SAME_TIME)).sum()]
    return replace(
        scenario, day=replace(day, periods=(*kept, Period(tidied(float(length - starts[len(kept)])), rate, servers)))
    )


def round_the_clock(scenario: OneStep, repeats: bool) -> OneStep:
    """A table of whole days is kept. Any other day is made afresh."""
    day = replace(scenario.day, repeats=repeats, shifts=None, start_queue=0)
    if day.periods is not None and not scenario.day_hours % _DAY:
        return replace(scenario, day=day)
    return replace(scenario, day=replace(day, periods=None).open_for(_DAY if repeats else _USUAL_DAY))
