"""The measures of one clinic or many: exact where that is affordable, and otherwise, if allowed, estimated."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..model.clinic import INPUTS, Array, Clinic, Points, clinic_at, points, subset
from ..model.errors import TooLarge
from ..model.limits import MAX_SECONDS, solve_seconds, wait_seconds
from ..model.measures import MEANS, Performance
from ..model.simulation import SECONDS_PER_PATIENT, Estimate, Progress, simulate
from ..model.steady import accepted, shares_within, solve, solve_points

Row = dict[str, Any]
"""One clinic's inputs and measures, with `exact`, and `<measure>_half_width` if it is an estimate."""


@dataclass(frozen=True)
class Effort:
    """How long the exact solves of one job may take. Past that they are simulated with `patients`, or refused."""

    seconds: float = 2 * MAX_SECONDS
    patients: int | None = None
    progress: Progress | None = None
    always_simulate: bool = False  # for a search whose points must all be comparable

    def allowance(self, count: int) -> float:
        """The longest that one of `count` exact solves may take. It is never worth simulating a quicker one."""
        if self.always_simulate:
            return 0.0
        return min(max(self.seconds / max(count, 1), (self.patients or 0) * SECONDS_PER_PATIENT), MAX_SECONDS)

    def part(self, begin: float, end: float) -> "Effort":
        """The same effort, for a step that takes the job's progress from `begin` to `end`."""
        outer = self.progress
        return replace(self, progress=outer and (lambda done: outer(begin + done * (end - begin))))

    def report(self, done: float) -> None:
        if self.progress:
            self.progress(done)


_LONGEST_SIMULATION = 300  # seconds
EXACT = Effort()
ESTIMATE = Effort(patients=100_000)


def effort_for(estimate: bool) -> Effort:
    return ESTIMATE if estimate else EXACT


def assess(clinic: Clinic, effort: Effort, wait_values: int = 6) -> Performance:
    """One clinic, for which about `wait_values` values of the wait's distribution will be wanted."""
    if effort.patients is None:
        return solve(clinic)
    if solve_seconds(points(clinic))[0] <= effort.allowance(1):
        solution = solve(clinic)
        if not wait_values or solution.wait_seconds * wait_values <= min(effort.allowance(1), 0.7 * wait_values):
            return solution
    return simulate(clinic, effort.patients, progress=effort.progress)


def row_of(result: Performance, wait_within: float | None = None, q90: bool = False) -> Row:
    row = vars(result.clinic) | {name: getattr(result, name) for name in MEANS} | {"exact": result.exact}
    if q90:
        row["wait_q90"] = result.wait_quantile(0.9)
    if wait_within is not None:
        row["p_within"] = result.wait_cdf(wait_within)
    if isinstance(result, Estimate):
        row |= {f"{name}_half_width": width for name, width in result.half_width.items()}
        if q90:
            row["wait_q90_half_width"] = result.wait_quantile_half_width(0.9)
        if wait_within is not None:
            row["p_within_half_width"] = result.wait_cdf_half_width(wait_within)
    return row


def evaluate(rows: Points, effort: Effort = EXACT, wait_within: float | None = None, q90: bool = False) -> Points:
    """Add measures and `exact` to columns of inputs. Estimates share one seed, so their curves are smooth."""
    rows = {name: rows[name] for name in INPUTS}
    count, wait_values = len(rows["window"]), 5 * q90 + (wait_within is not None)
    seconds = solve_seconds(rows)
    if effort.patients is None:
        _refuse_if_slow(rows, seconds, effort)
    affordable = seconds.max(initial=0) <= MAX_SECONDS and seconds.sum() <= effort.seconds
    exact = np.full(count, True) if affordable else seconds <= effort.allowance(count)
    if (~exact).sum() * (effort.patients or 0) * SECONDS_PER_PATIENT > _LONGEST_SIMULATION:
        raise TooLarge(f"simulating {(~exact).sum():,} clinics would take too long: try fewer values")
    together = exact & (not q90)
    if wait_within is not None:
        together &= wait_seconds(rows) < 0.02
    result: Points = {name: np.zeros(count) for name in MEANS} | {"exact": exact}
    pieces = int(min(seconds[together].sum() / 0.2, together.sum())) if effort.progress else 0
    for done, piece in enumerate(np.array_split(np.flatnonzero(together), max(pieces, 1)), 1):
        for name, column in solve_points(subset(rows, piece)).items():
            result[name][piece] = column
        if wait_within is not None:
            result.setdefault("p_within", np.zeros(count))[piece] = shares_within(subset(rows, piece), wait_within)
        if pieces > 1:
            effort.report(done / pieces * together.mean())
    for done, index in enumerate(np.flatnonzero(~together).tolist(), int(together.sum()) + 1):
        clinic = clinic_at(rows, index)
        each = Effort(max(effort.seconds / count, seconds[index]), effort.patients, always_simulate=not exact[index])
        for name, value in row_of(assess(clinic, each, wait_values), wait_within, q90).items():
            if name not in rows:
                result.setdefault(name, np.zeros(count))[index] = value
        effort.report(done / count)
    return rows | result


def _refuse_if_slow(rows: Points, seconds: Array, effort: Effort) -> None:
    accepted(rows)
    if seconds.sum() > effort.seconds:
        raise TooLarge(
            f"solving these {len(seconds):,} clinics exactly would take too long: "
            "try fewer values, reduce servers or window, or use simulate for an estimate"
        )


def row_at(rows: Points, index: int) -> Row:
    return {name: column[index].item() for name, column in rows.items()} | vars(clinic_at(rows, index))
