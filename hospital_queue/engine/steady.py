"""The measures of one clinic or many: exact where that is affordable, and otherwise, if allowed, estimated."""

from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import reduce

import numpy as np

from ..exact import limits
from ..exact.steady import shares_within, solve, solve_points
from ..model.clinic import INPUTS, Array, Clinic, Points, clinic_at, points, subset
from ..model.errors import OR_SIMULATE, Field, TooLarge
from ..model.measures import MEANS, Performance
from ..model.results import Result, ResultTable
from ..simulation.estimate import Estimate
from ..simulation.steady import simulate
from .budget import LONGEST_SIMULATION, Budget

Q90 = 0.9
VALUES_FOR_A_QUANTILE = 5  # Newton's method needs about this many values of the wait's distribution
_SLOWEST_WAIT_VALUE = 0.7  # seconds; a little under what the exact solver would refuse
_QUICK_WAIT_VALUE = 0.02  # seconds; clinics this quick have their waits worked out together
_CORES = 2
_PROGRESS_SECONDS = 0.2  # exact solves are handed over in pieces of about this long


def assess(clinic: Clinic, budget: Budget, wait_values: int = VALUES_FOR_A_QUANTILE + 1) -> Performance:
    """One clinic, for which about `wait_values` values of the wait's distribution will be wanted."""
    if budget.patients is None:
        return solve(clinic)
    if limits.solve_seconds(points(clinic))[0] <= budget.allowance(1):
        solution = solve(clinic)
        if not wait_values or solution.wait_seconds <= min(budget.allowance(1) / wait_values, _SLOWEST_WAIT_VALUE):
            return solution
    return simulate(clinic, budget.cap or budget.patients, precision=budget.precision, progress=budget.progress)


def result_of(performance: Performance, wait_within: float | None = None, q90: bool = False) -> Result:
    """The inputs and means, with `wait_q90` and `p_within` if they are asked for."""
    values = vars(performance.clinic) | {name: getattr(performance, name) for name in MEANS}
    if q90:
        values["wait_q90"] = performance.wait_quantile(Q90)
    if wait_within is not None:
        values["p_within"] = performance.wait_cdf(wait_within)
    if not isinstance(performance, Estimate):
        return Result(values=values, exact=True)
    half_width = dict(performance.half_width)
    if q90:
        half_width["wait_q90"] = performance.wait_quantile_half_width(Q90)
    if wait_within is not None:
        half_width["p_within"] = performance.wait_cdf_half_width(wait_within)
    return Result(values=values, exact=False, half_width=half_width, settled=performance.settled)


def evaluate(rows: Points, budget: Budget, wait_within: float | None = None, q90: bool = False) -> ResultTable:
    """`result_of` for columns of inputs. Estimates share one seed, so their curves are smooth."""
    rows = {name: rows[name] for name in INPUTS}
    seconds = limits.solve_seconds(rows)
    exact = _which_to_solve(rows, seconds, budget)
    together = exact & (not q90)
    if wait_within is not None:
        together &= limits.wait_seconds(rows) < _QUICK_WAIT_VALUE
    count, share_together = len(exact), together.sum() / max(len(exact), 1)
    table = _solve_in_pieces(subset(rows, together), seconds[together], budget.part(0, share_together), wait_within)
    if together.all():
        return table
    wait_values = VALUES_FOR_A_QUANTILE * q90 + (wait_within is not None)

    def on_its_own(index: int) -> Result:
        each = Budget(max(budget.seconds / count, seconds[index]), budget.patients, always_simulate=not exact[index])
        return result_of(assess(clinic_at(rows, index), each, wait_values), wait_within, q90)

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


def _solve_in_pieces(rows: Points, seconds: Array, budget: Budget, wait_within: float | None) -> ResultTable:
    pieces = int(min(seconds.sum() / _PROGRESS_SECONDS, len(seconds))) if budget.progress else 0
    if pieces <= 1:
        return solve_all(rows, wait_within)
    tables = []
    for piece in np.array_split(np.arange(len(seconds)), pieces):
        tables.append(solve_all(subset(rows, piece), wait_within))
        budget.report(len(tables) / pieces)
    return reduce(ResultTable.followed_by, tables)


def solve_all(rows: Points, wait_within: float | None) -> ResultTable:
    """Exact results for clinics that are known to be affordable."""
    values = rows | solve_points(rows)
    if wait_within is not None:
        values["p_within"] = shares_within(rows, wait_within)
    return ResultTable(values=values, exact=np.full(len(rows["window"]), True))
