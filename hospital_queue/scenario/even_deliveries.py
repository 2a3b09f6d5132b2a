"""Deliveries at even intervals, as so many a day."""

from typing import TypeVar

from ..model.clinic import INPUTS
from ..model.errors import Refused
from ..model.inputs import Input
from .one_step import OneStep
from .units import HOURS, tidied

S = TypeVar("S", bound=OneStep)
_DELIVERIES = Input("", "number", "", name="deliveries a day", low=0.1, high=1440)


def deliveries_a_day(arrival_rate: float, group_size: float, unit: str) -> float:
    return float(f"{arrival_rate / group_size * HOURS['day'] / HOURS[unit]:.9g}")


def delivered(scenario: S, deliveries: float) -> S:
    """Return it with its demand delivered so many times a day."""
    size = scenario.clinic.arrival_rate * HOURS["day"] / HOURS[scenario.unit] / _DELIVERIES.check(deliveries)
    if not 1 < size <= INPUTS["group_size"].high:
        raise Refused(
            f"{deliveries:g} deliveries a day would bring {size:,.4g} each, "
            f"and one must hold over 1 and at most {INPUTS['group_size'].high:,}"
        )
    return scenario.with_clinic(group_size=tidied(size), arrival_cv=0)
