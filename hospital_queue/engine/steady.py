"""The measures of one clinic or many: exact where that is affordable, and otherwise, if allowed, estimated."""

from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from functools import reduce

import numpy as np

from ..exact import limits
from ..exact.steady.solver import shares_within, solve, solve_points
from ..model.clinic import INPUTS, Array, Clinic, Points, clinic_at, points, subset
from ..model.errors import OR_SIMULATE, Field, TooLarge
from ..model.measures import MEANS, UNTIMED, Performance, Within
from ..model.results import Result, ResultTable
from ..simulation.station.estimate import Estimate
from ..simulation.station.steady import simulate
from .budget import LONGEST_SIMULATION, Budget

Q90 = 0.9
VALUES_FOR_A_QUANTILE = 5  # Newton's method needs about this many values of the wait's distribution
_SLOWEST_WAIT_VALUE = 0.7  # seconds; a little under what the exact solver would refuse
_QUICK_WAIT_VALUE = 0.02  # seconds; clinics this quick have their waits worked out together
_CORES = 2
_PROGRESS_SECONDS = 0.2  # exact solves are handed over in pieces of about this long


def exact_seconds(rows: Points, within: Within) -> Array:
    """How long each exact answer takes; infinite where there is none, for the turnaround too if that is wanted."""
    seconds = limits.solve_seconds(rows)
    if within.turnaround is None:
        return seconds
    return np.where(np.any(list(limits.no_exact_turnaround(rows).values()), axis=0), np.inf, seconds)


def assess(
    clinic: Clinic, budget: Budget, wait_values: int = VALUES_FOR_A_QUANTILE + 1, within: Within = UNTIMED
) -> Performance:
    """One clinic, for which about `wait_values` values of the wait's distribution will be wanted."""
    if budget.patients is None:
        return solve(clinic)
    if exact_seconds(points(clinic), within)[0] <= budget.allowance(1):
        with suppress(TooLarge):
            solution = solve(clinic)
            if not wait_values or solution.wait_seconds <= min(budget.allowance(1) / wait_values, _SLOWEST_WAIT_VALUE):
                return solution
    patients = budget.cap or budget.for_groups_of(clinic.group_size).patients
    return simulate(clinic, patients, precision=budget.precision, progress=budget.progress)


def _from_distributions(
    within: Within, q90: bool, wait_quantile: Callable, wait_cdf: Callable, turnaround_quantile: Callable,
    turnaround_cdf: Callable,
) -> dict[str, float]:  # fmt: skip
    """The measures that are asked for, from these functions: a result's own, or those of its half-widths."""
    found = {"wait_q90": wait_quantile(Q90)} if q90 else {}
    if within.wait is not None:
        found["p_within"] = wait_cdf(within.wait)
    if within.turnaround is not None:
        found |= {"turnaround_q90": turnaround_quantile(Q90)} if q90 else {}
        found["p_turnaround"] = turnaround_cdf(within.turnaround)
    return found


def result_of(found: Performance, within: Within = UNTIMED, q90: bool = False) -> Result:
    """The inputs and means, with the shares in time and the 90% quantiles if they are asked for."""
    values = vars(found.clinic) | {name: getattr(found, name) for name in MEANS}
    values |= _from_distributions(
        within, q90, found.wait_quantile, found.wait_cdf, found.turnaround_quantile, found.turnaround_cdf
    )
    if not isinstance(found, Estimate):
        return Result(values=values, exact=True)
    widths = _from_distributions(
        within, q90, found.wait_quantile_half_width, found.wait_cdf_half_width, found.turnaround_quantile_half_width,
        found.turnaround_cdf_half_width,
    )  # fmt: skip
    return Result(values=values, exact=False, half_width=found.half_width | widths, settled=found.settled)


def evaluate(rows: Points, budget: Budget, within: Within = UNTIMED, q90: bool = False) -> ResultTable:
    """`result_of` for columns of inputs. Estimates share one seed, so their curves are smooth."""
    rows = {name: rows[name] for name in INPUTS}
    if budget.patients is None and within.turnaround is not None:
        limits.check_turnaround(rows)
    seconds = exact_seconds(rows, within)
    exact = _which_to_solve(rows, seconds, budget)
    together = exact & (not q90) & (within.turnaround is None)
    if within.wait is not None:
        together &= (limits.wait_seconds(rows) < _QUICK_WAIT_VALUE) & (rows["group_size"] == 1)
    count, share_together = len(exact), together.sum() / max(len(exact), 1)
    table = _solve_in_pieces(
        subset(rows, together), seconds[together], budget.part(0, share_together), within._replace(turnaround=None)
    )
    if together.all() and within.turnaround is None:
        return table
    wait_values = VALUES_FOR_A_QUANTILE * q90 + within.wanted

    def on_its_own(index: int) -> Result:
        each = Budget(max(budget.seconds / count, seconds[index]), budget.patients, always_simulate=not exact[index])
        return result_of(assess(clinic_at(rows, index), each, wait_values, within), within, q90)

    if not count:
        return solve_all(rows, within)
    results = []
    with closing(_on_both_cores(on_its_own, np.flatnonzero(~together).tolist())) as finished:
        for result in finished:
            results.append(result)
            budget.report((len(table) + len(results)) / count)
    table = table.followed_by(ResultTable.of(results)) if len(table) else ResultTable.of(results)
    return table.take(np.argsort(np.append(np.flatnonzero(together), np.flatnonzero(~together))))


def _on_both_cores(work: Callable[[int], Result], indices: list[int]) -> Generator[Result, None, None]:
    """The results in order. Closing this, as when a visitor moves on, cancels the work that has not begun."""
    with ThreadPoolExecutor(_CORES) as pool:
        yield from pool.map(work, indices)


def _which_to_solve(rows: Points, seconds: Array, budget: Budget) -> Array:
    """Which clinics get an exact answer. Refuses a job that would take too long either way."""
    if budget.patients is None:
        limits.accept(rows)
        if seconds.sum() > budget.seconds:
            raise TooLarge(
                f"solving these {len(seconds):,} clinics exactly would take too long: try fewer values, reduce ",
                Field("servers"), " or ", Field("window"), OR_SIMULATE,
            )  # fmt: skip
    all_fit = seconds.max(initial=0) <= limits.MAX_SECONDS and seconds.sum() <= budget.seconds
    if all_fit and not budget.always_simulate:
        return np.full(len(seconds), True)
    exact = seconds <= budget.allowance(len(seconds))
    if (~exact).sum() * budget.simulation_seconds > LONGEST_SIMULATION:
        raise TooLarge(f"simulating {(~exact).sum():,} clinics would take too long: try fewer values")
    return exact


def _solve_in_pieces(rows: Points, seconds: Array, budget: Budget, within: Within) -> ResultTable:
    pieces = int(min(seconds.sum() / _PROGRESS_SECONDS, len(seconds))) if budget.progress else 0
    if pieces <= 1:
        return solve_all(rows, within)
    tables = []
    for piece in np.array_split(np.arange(len(seconds)), pieces):
        tables.append(solve_all(subset(rows, piece), within))
        budget.report(len(tables) / pieces)
    return reduce(ResultTable.followed_by, tables)


def solve_all(rows: Points, within: Within) -> ResultTable:
    """Exact results for clinics that are known to be affordable."""
    values = rows | solve_points(rows)
    if within.wait is not None:
        values["p_within"] = shares_within(rows, within.wait)
    if within.turnaround is not None:
        clinics = (clinic_at(rows, index) for index in range(len(rows["window"])))
        values["p_turnaround"] = np.array([solve(clinic).turnaround_cdf(within.turnaround) for clinic in clinics])
    return ResultTable(values=values, exact=np.full(len(rows["window"]), True))
