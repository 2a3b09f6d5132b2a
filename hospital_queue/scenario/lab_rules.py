"""A laboratory's own way of saying how samples arrive, and when a run starts."""

from enum import Enum
from typing import TypeVar

from ..model.clinic import INPUTS, Clinic, arrives_at_random, on_a_timetable
from ..model.errors import Refused
from ..model.inputs import Input
from .one_step import OneStep
from .units import HOURS, tidied

S = TypeVar("S", bound=OneStep)
USUAL_DELIVERIES = 4
_DELIVERIES = Input("", "number", "", name="deliveries a day", low=0.1, high=1440)


class Arrival(Enum):
    SINGLY = "One by one"
    DELIVERED = "In deliveries"


class Start(Enum):
    WHEN_FREE = "When a machine is free"
    WHEN_FULL = "When it is full"
    ON_A_TIMER = "When full, or after a time"


def arrival_of(clinic: Clinic) -> Arrival | None:
    """None for any other way of arriving."""
    return Arrival.DELIVERED if on_a_timetable(clinic) else Arrival.SINGLY if arrives_at_random(clinic) else None


def start_of(clinic: Clinic) -> Start | None:
    """None if a run starts once it is partly full."""
    if clinic.min_batch == 1:
        return Start.WHEN_FREE
    if clinic.min_batch < clinic.batch_size:
        return None
    return Start.WHEN_FULL if clinic.max_hold is None else Start.ON_A_TIMER


def deliveries_a_day(arrival_rate: float, group_size: float, unit: str) -> float:
    return float(f"{arrival_rate / group_size * HOURS['day'] / HOURS[unit]:.9g}")


def delivered(scenario: S, deliveries: float | None) -> S:
    """So many times a day, at even intervals; or with None, one by one."""
    if deliveries is None:
        return scenario.with_clinic(group_size=1, arrival_cv=1)
    size = scenario.clinic.arrival_rate * HOURS["day"] / HOURS[scenario.unit] / _DELIVERIES.check(deliveries)
    if not 1 < size <= INPUTS["group_size"].high:
        raise Refused(
            f"{deliveries:g} deliveries a day would bring {size:,.4g} each, "
            f"and one must hold over 1 and at most {INPUTS['group_size'].high:,}"
        )
    return scenario.with_clinic(group_size=tidied(size), arrival_cv=0)


def starting(scenario: S, start: Start, timer: float | None = None) -> S:
    """A new timer is as long as a run, unless one is given."""
    clinic = scenario.clinic
    if start is not Start.WHEN_FREE and clinic.batch_size == 1:
        raise Refused("a run of one is always full: raise the run size first")
    hold = (1 / clinic.primary_rate if timer is None else timer) if start is Start.ON_A_TIMER else None
    return scenario.with_clinic(min_batch=1 if start is Start.WHEN_FREE else clinic.batch_size, max_hold=hold)
