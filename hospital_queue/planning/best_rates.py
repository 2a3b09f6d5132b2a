"""The cheapest test speeds (μ1*, μ2*) that meet the targets.

The cost can have several local minima, so the search is global. It works in the logs of the rates, inside a box
that must hold the optimum: slower would lose more than `max_lost` even with every batch full, and faster would cost
more for speed alone than a known solution costs in all. A grid over that box gives the starts for a quasi-Newton
method (SLSQP). Nothing depends on the clinic's present rates, or on the scale of time or money.
"""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.ndimage import minimum_filter
from scipy.optimize import minimize

from ..model.clinic import Array, Clinic, points, rarest_share, secondary_runs, share_going_on
from ..model.errors import NoAnswer, TooLarge
from ..model.inputs import MAX_RATE, MIN_RATE
from ..model.limits import solve_seconds, wait_seconds
from ..model.measures import Performance
from ..model.simulation import SECONDS_PER_PATIENT, simulate
from ..model.steady import accepted, shares_within, solve, solve_points
from .costs import Costs, breakdown, total_cost
from .evaluate import Effort, effort_for, evaluate, row_of
from .targets import Targets, limits_of, missed

_SOLVES = 130  # about how many a search takes on a coarse grid
_STEP, _MARGIN = 1e-6, 1e-8
_FASTEST = 2.0**36  # times the slowest rate that could work


@dataclass(frozen=True, kw_only=True)
class Optimum:
    """`binding` names the limits that hold the cost up: fields of `Targets`, or "ordered" for μ1 ≥ μ2."""

    clinic: Clinic
    performance: Performance
    cost: float
    binding: tuple[str, ...]
    notes: tuple[str, ...]


def optimize(
    clinic: Clinic, costs: Costs | None = None, targets: Targets | None = None, *, ordered: bool = True,
    estimate: bool = False,
) -> Optimum:  # fmt: skip
    """The global minimum of the cost over both test rates. `ordered` keeps the primary test at least as fast.

    Raises a ValueError that says why if no rates meet the targets, or if faster is always cheaper.
    With `estimate`, a clinic that cannot be solved exactly is simulated, and `performance.exact` is False.
    """
    effort = replace(effort_for(estimate), seconds=90)
    return best_rates(clinic, costs or Costs(), targets or Targets(), ordered, effort)


def best_rates(clinic: Clinic, costs: Costs, targets: Targets, ordered: bool, effort: Effort) -> Optimum:
    if targets.wait_within is not None:  # the costly target is often met anyway
        relaxed = best_rates(clinic, costs, replace(targets, wait_within=None), ordered, effort.part(0, 0.3))
        if not missed(targets, row_of(relaxed.performance, targets.wait_within)):
            return relaxed
        effort = effort.part(0.3, 1)
    return _Search(clinic, costs, targets, ordered, effort).run()


def search_seconds(clinic: Clinic, targets: Targets, effort: Effort) -> tuple[float, bool]:
    """Roughly how long a search takes, and whether it is exact."""
    rows = points(clinic)
    full_load = 2 * clinic.arrival_rate / (clinic.servers * clinic.batch_size)
    rows |= {
        "primary_rate": np.array([full_load]),
        "secondary_rate": full_load * share_going_on(rows, clinic.batch_size) + MIN_RATE,
    }
    each = float((solve_seconds(rows) + (0 if targets.wait_within is None else wait_seconds(rows)))[0])
    exact = effort.patients is None or each <= effort.allowance(_SOLVES)
    return _SOLVES * (each if exact else 1.5 * (effort.patients or 0) * SECONDS_PER_PATIENT), exact


class _Search:
    """Points are logs of the rates over `floor`, the slowest primary rate that could meet `max_lost`."""

    def __init__(self, clinic: Clinic, costs: Costs, targets: Targets, ordered: bool, effort: Effort) -> None:
        self.clinic, self.costs, self.targets, self.effort = clinic, costs, targets, effort
        self.two_rates = bool(secondary_runs(points(clinic))[0])
        self.ordered = ordered and self.two_rates
        self.seconds, self.exact = search_seconds(clinic, targets, effort)
        if self.exact and self.seconds > effort.seconds and effort.patients is None:
            accepted(points(clinic))
            raise TooLarge(
                "an exact search would take minutes: reduce servers or window, or use simulate for an estimate"
            )
        capacity = clinic.servers * clinic.batch_size
        self.floor = max(clinic.arrival_rate * max(1 - targets.max_lost, 1e-6) / capacity, MIN_RATE)
        self.ceiling = math.log(min(_FASTEST, MAX_RATE / self.floor))
        self.best, self.best_cost, self.solves = np.zeros(2), math.inf, 0

    def rates(self, x: Array) -> dict[str, Array]:
        primary, secondary = np.clip(self.floor * np.exp(x.T), MIN_RATE, MAX_RATE)
        return {"primary_rate": primary, "secondary_rate": secondary if self.two_rates else 0 * primary + MIN_RATE}

    def look(self, x: Array) -> tuple[Array, Array, Array]:
        """The cost that depends on speed, each target's excess, and that cost where all is well (else infinity)."""
        rows, within = points(self.clinic, self.rates(x)), self.targets.wait_within
        if self.exact:
            rows |= solve_points(rows) | ({} if within is None else {"p_within": shares_within(rows, within)})
        else:
            rows = evaluate(rows, Effort(0, self.effort.patients, always_simulate=True), within)
        cost = np.sum([part for name, part in breakdown(self.costs, rows).items() if name != "server"], axis=0)
        excess = np.array([limit.excess(rows) for limit in limits_of(self.targets)])
        allowed = np.where((excess <= 0).all(axis=0) & ((x[:, 0] >= x[:, 1]) | (not self.ordered)), cost, np.inf)
        if allowed.min() < self.best_cost:
            self.best, self.best_cost = x[allowed.argmin()], allowed.min()
        self.solves += len(x)
        self.effort.report(1 - math.exp(-2 * self.solves / _SOLVES))
        return cost, excess, allowed

    def run(self) -> Optimum:
        self.first_solution()
        low, high = self.box()
        size = 13 if self.exact and self.seconds < 0.5 else 6
        axes = [np.linspace(low[0], high[0], size), np.linspace(low[1], high[1], size if self.two_rates else 1)]
        mesh = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
        if self.ordered:
            mesh[..., 1] = mesh.min(axis=-1)
        allowed, cell = self.look(mesh.reshape(-1, 2))[2].reshape(mesh.shape[:2]), (high - low) / (size - 1)
        if self.exact:
            dips = np.isfinite(allowed) & (allowed <= minimum_filter(allowed, 3, mode="nearest"))
            explored: list[Array] = []
            for start in [self.best, *mesh[dips][np.argsort(allowed[dips])][: 4 if size > 6 else 2]]:
                if not any((np.abs(start - point) <= cell).all() for point in explored):
                    explored += [start, self.descend(start, low, high)]
        else:
            self.zoom(cell, low, high)
        return self.conclude(high)

    def first_solution(self) -> None:
        """Raise both rates together until the targets are met and the cost has turned upwards."""
        for steps in np.arange(36).reshape(6, 6) + 0.25:
            x = np.minimum(steps * math.log(2), self.ceiling).repeat(2).reshape(-1, 2)
            _, excess, allowed = self.look(x)
            if allowed[-1] > self.best_cost:
                return
        if math.isinf(self.best_cost):
            name = limits_of(self.targets)[int(excess[:, -1].argmax())].name
            reason = ": patients would still wait for min_batch to fill" if self.clinic.min_batch > 1 else ""
            raise NoAnswer(f"no test speed, however fast, meets {name}{reason}")

    def box(self) -> tuple[Array, Array]:
        low = np.array([0, math.log(max(rarest_share(points(self.clinic))[0], MIN_RATE / self.floor))])
        prices = np.array([self.costs.primary, self.costs.secondary]) * self.clinic.servers / 2 * self.floor
        high = np.array([math.log(max(self.best_cost / price, 1)) if price else math.inf for price in prices])
        high = np.minimum(np.maximum(high, self.best), self.ceiling)
        if self.ordered:
            high[1] = high.min()
        return np.minimum(low, high), high

    def descend(self, start: Array, low: Array, high: Array) -> Array:
        scale = self.best_cost / 4 or 1.0  # the cost's curvature in log rates is then near 1, as SLSQP first assumes

        @cache
        def outputs(*at: float) -> Array:
            """The cost and each constraint, at a point and a small step along each axis."""
            x = np.array(at) + _STEP * np.array([[0, 0], [1, 0], [0, 1]])
            cost, excess, _ = self.look(x)
            return np.vstack([cost / scale, -excess - _MARGIN, x[:, 0] - x[:, 1] if self.ordered else 0 * cost + 1])

        def value(*x: float) -> Array:
            return outputs(*x)[:, 0].copy()

        def slope(*x: float) -> Array:
            return (outputs(*x)[:, 1:] - outputs(*x)[:, :1]) / _STEP

        found = minimize(
            lambda x: value(*x)[0], start, jac=lambda x: slope(*x)[0], method="SLSQP",
            bounds=list(zip(low, high, strict=True)), options={"ftol": 1e-10, "maxiter": 60},
            constraints={"type": "ineq", "fun": lambda x: value(*x)[1:], "jac": lambda x: slope(*x)[1:]},
        ).x  # fmt: skip
        found[1] = found.min() if self.ordered else found[1]
        if math.isinf(self.look(found[None])[2][0]):  # stopped just outside a limit: step back in
            self.look(found + np.geomspace(1e-8, 1e-2, 7)[:, None])
        return found

    def zoom(self, reach: Array, low: Array, high: Array) -> None:
        """Simulated costs have no usable gradient, so shrink a small grid around the best point instead."""
        around = np.array([(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1) if (i or j) and (self.two_rates or not j)])
        for _ in range(14):
            before, x = self.best_cost, np.clip(self.best + around * reach / 2, low, high)
            x[:, 1] = x.min(axis=1) if self.ordered else x[:, 1]
            self.look(x)
            reach = reach * (0.8 if self.best_cost < before else 0.5)
            if reach.max() < 0.02:
                return

    def conclude(self, high: Array) -> Optimum:
        best, cost = self.best, self.best_cost
        for axis, name in enumerate(("primary", "secondary")[: 1 + self.two_rates]):
            if getattr(self.costs, name) == 0 and high[axis] == self.ceiling:
                faster = np.where(np.arange(2) == axis, self.ceiling, best)
                if self.look(faster[None])[2][0] <= cost * (1 + 1e-6) + 1e-300:
                    raise NoAnswer(
                        f"there is no finite optimum: {name} test speed is free, so faster is never worse. "
                        f"Give the cost of {name} speed a value above 0"
                    )
        clinic = replace(self.clinic, **{name: rate[0] for name, rate in self.rates(best[None]).items()})
        result = solve(clinic) if self.exact else simulate(clinic, self.effort.patients or 0)
        if result.p_lost > 0.999:
            raise NoAnswer(
                "with these costs the cheapest clinic is a closed one: lower max_lost, or price lost patients"
            )
        row, close = row_of(result, self.targets.wait_within), 1e-4 if self.exact else 0.1
        binding = [limit.name for limit in limits_of(self.targets) if limit.excess(row) > -close]
        binding += ["ordered"] if self.ordered and best[0] - best[1] < 1e-4 else []
        notes = [] if self.two_rates else ["secondary_rate has no effect, because no batch has the secondary test"]
        cost = total_cost(self.costs, row)
        return Optimum(clinic=clinic, performance=result, cost=cost, binding=tuple(binding), notes=tuple(notes))
