"""What a clinic should change."""

from functools import lru_cache, partial

from ..engine import budget
from ..model.clinic import Clinic
from ..planning import margins
from ..planning.choosing import Choice, choose
from ..planning.costs import Costs
from ..planning.lab_levers import lab_levers
from ..planning.pooling import Pooling, best_pools
from ..planning.targets import Targets, acceptable
from ..scenario import HOURS, Scenario
from ..scenario.kinds import LAB
from .clinic_answers import measured
from .reporting import reporting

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


def pools(scenario: Scenario) -> Pooling:
    """The best pool size and fill rule."""
    return _pools(scenario.clinic, scenario.advice_costs, scenario.targets)


@lru_cache(32)
def _pools(clinic: Clinic, costs: Costs, targets: Targets) -> Pooling:
    return best_pools(clinic, costs, targets, reporting(budget.POOLS), partial(measured, targets=targets))
