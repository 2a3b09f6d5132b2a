"""For searches and charts: how many clinics a budget can afford, and one method for all of them."""

from dataclasses import dataclass, replace

from ..exact import limits
from ..exact.steady.solver import solve
from ..model.clinic import Clinic, Points, points
from ..model.errors import OR_SIMULATE, Field, TooLarge
from ..model.measures import UNTIMED, Performance, Within
from ..model.results import ResultTable
from .budget import CHART_SECONDS, CURVES, Budget
from .steady import assess, evaluate, exact_seconds, solve_all

# Seconds for each clinic's share in time, for a small clinic: on its own, and among others that differ in their window.
_SHARE_ALONE, _SHARE_AMONG_WINDOWS = 1e-3, 3e-4
_WITH_WARM_UP = 1.5  # a short simulation's whole time, against that of its measured part


def affords(rows: Points, seconds: float, within: Within = UNTIMED, by_window: bool = False) -> bool:
    """Whether all these clinics can be solved exactly in this time, with their shares in time."""
    share = _SHARE_AMONG_WINDOWS if by_window and within.turnaround is None else _SHARE_ALONE
    return bool((exact_seconds(rows, within) + share * within.wanted).sum() <= seconds)


def chart_points(clinic: Clinic, most: int, least: int, curves: int = 1) -> int:
    """How many points each curve of a chart can afford."""
    each = min(limits.solve_seconds(points(clinic)).item(), CURVES.simulation_seconds / 2)  # on two cores
    return int(min(max(CHART_SECONDS / curves / each, least), most))


@dataclass(frozen=True)
class SearchMethod:
    """Exact or simulated, for every point of a search, so that they can be compared. `seconds` is for all of them."""

    exact: bool
    seconds: float
    budget: Budget

    def evaluate(self, rows: Points, within: Within) -> ResultTable:
        return solve_all(rows, within) if self.exact else evaluate(rows, self._simulating, within)

    def assess(self, clinic: Clinic) -> Performance:
        return solve(clinic) if self.exact else assess(clinic, self._simulating)

    @property
    def _simulating(self) -> Budget:
        return replace(self.budget, progress=None, always_simulate=True)


def search_method(typical: Points, solves: int, within: Within, budget: Budget) -> SearchMethod:
    """For a search of about this many clinics like the `typical` one. Refuses one that is too slow to do exactly."""
    each = (exact_seconds(typical, within) + (within.wanted and within.wanted * limits.wait_seconds(typical))).item()
    if budget.patients is not None and each > budget.allowance(solves):
        simulating = budget.for_groups_of(typical["group_size"].item()).simulation_seconds
        return SearchMethod(False, solves * _WITH_WARM_UP * simulating, budget)
    if budget.patients is None and solves * each > budget.seconds:
        limits.accept(typical)
        if within.turnaround is not None:
            limits.check_turnaround(typical)
        raise TooLarge(
            "an exact search would take minutes: reduce ", Field("servers"), " or ", Field("window"), OR_SIMULATE
        )
    return SearchMethod(True, solves * each, budget)
