"""What a clinic should change."""

from functools import lru_cache, partial

from ...engine import budget
from ...engine.budget import reporting
from ...model.clinic import Clinic
from ...model.costs import Costs
from ...model.targets import Targets, acceptable
from ...scenario import HOURS, Scenario
from ...scenario.kinds import LAB
from ..performance.advice import measured
from . import margins
from .choosing import Choice, choose
from .lab_levers import lab_levers

STATIONS = ("servers",)


def usual_levers(scenario: Scenario) -> tuple[str, ...]:
    """The stations; and for a real lab, its deliveries and its timer."""
    return STATIONS + (lab_levers(scenario.clinic) if scenario.kind == LAB and not scenario.illustrative else ())


def choice(scenario: Scenario, levers: tuple[str, ...] | None = None) -> Choice:
    """The best way to meet the targets by moving these levers, or the usual ones."""
    day = HOURS["day"] / HOURS[scenario.unit]
    return _choice(scenario.clinic, scenario.advice_costs, scenario.targets, levers or usual_levers(scenario), day)


@lru_cache(64)
def _choice(clinic: Clinic, costs: Costs, targets: Targets, levers: tuple[str, ...], day: float) -> Choice:
    return choose(clinic, costs, targets, levers, reporting(budget.STAFFING), partial(measured, targets=targets), day)


@lru_cache(64)
def headroom(clinic: Clinic, targets: Targets) -> margins.Headroom:
    """How far demand can move before a target changes between met and missed."""
    met_now = bool(acceptable(targets, measured(clinic, targets)))
    return margins.headroom(clinic, targets, met_now, reporting(budget.HEADROOM))


@lru_cache(64)
def sensitivity(clinic: Clinic, measure: str) -> margins.Sensitivity:
    """Which input matters most to a measure."""
    return margins.sensitivity(clinic, measure, reporting(budget.SENSITIVITY))
