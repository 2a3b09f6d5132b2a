"""What a clinic should change."""

from collections.abc import Collection
from functools import lru_cache, partial

from ...engine import budget
from ...engine.budget import reporting
from ...model.clinic import Clinic
from ...model.costs import Costs
from ...model.targets import Targets, acceptable
from ...scenario import HOURS, OneStep
from ..performance.advice import measured
from . import margins
from .choosing import Choice, choose
from .lab_levers import lab_levers
from .screening import LEVERS

STATIONS = ("servers",)


def possible_levers(scenario: OneStep) -> tuple[str, ...]:
    return (*LEVERS, *lab_levers(scenario.clinic))


def levers_for(scenario: OneStep, chosen: Collection[str] = ()) -> tuple[str, ...]:
    """Those `chosen` that this clinic has. With none: the stations, and a real lab's deliveries and timer."""
    if levers := tuple(name for name in possible_levers(scenario) if name in chosen):
        return levers
    real_lab = scenario.kind.gives_results and not scenario.illustrative
    return STATIONS + lab_levers(scenario.clinic) if real_lab else STATIONS


def choice(scenario: OneStep, levers: Collection[str] = ()) -> Choice:
    """The best way to meet the targets by moving these levers, or the usual ones."""
    day = HOURS["day"] / HOURS[scenario.unit]
    return _choice(scenario.clinic, scenario.advice_costs, scenario.targets, levers_for(scenario, levers), day)


@lru_cache(64)
def _choice(clinic: Clinic, costs: Costs, targets: Targets, levers: tuple[str, ...], day: float) -> Choice:
    return choose(clinic, costs, targets, levers, reporting(budget.STAFFING), partial(measured, targets=targets), day)


@lru_cache(64)
def headroom(clinic: Clinic, targets: Targets) -> margins.Edge:
    """How far demand can move before a target changes between met and missed."""
    met_now = bool(acceptable(targets, measured(clinic, targets)))
    return margins.headroom(clinic, targets, met_now, reporting(budget.HEADROOM))


@lru_cache(64)
def sensitivity(clinic: Clinic, measure: str) -> margins.Sensitivity:
    """Which input matters most to a measure."""
    return margins.sensitivity(clinic, measure, reporting(budget.SENSITIVITY))
