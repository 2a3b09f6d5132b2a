"""The cheapest test speeds (μ1*, μ2*) that meet the targets.

The cost can have several local minima, so the search is global. It works in the logs of the rates, inside a box
that must hold the optimum: slower would lose more than `max_lost` even with every batch full, and faster would cost
more for speed alone than a known solution costs in all. A grid over that box gives the starts for a quasi-Newton
method (SLSQP). Nothing depends on the clinic's present rates, or on the scale of time or money.
"""

import math
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy.ndimage import minimum_filter
from scipy.optimize import minimize

from ....engine.budget import Budget, for_library_search
from ....engine.searches import SearchMethod, search_method
from ....engine.steady import result_of
from ....model.clinic import Array, Clinic, points, rarest_share, secondary_runs, share_going_on
from ....model.costs import Costs, breakdown, total_cost
from ....model.errors import Field, NoAnswer
from ....model.inputs import MAX_RATE, MIN_RATE
from ....model.measures import Performance
from ....model.rate_rules import ANY_RATE, Range, RateRules, checked_range
from ....model.targets import WITHIN_CAPACITY, Targets, limits_of, missed

PRIMARY, SECONDARY = range(2)
"""The coordinates of a point."""

_SOLVES = 130  # about how many a search takes on a coarse grid
_DOUBLINGS, _DOUBLINGS_AT_ONCE = 36, 6  # from the slowest rate that could work to the fastest that is tried
_OFF_FULL_LOAD = 0.25  # of a doubling, because a clinic at exactly full load is the slowest to solve
_LEAST_SERVED = 1e-6  # keeps the slowest rate above 0 when any loss is allowed
_QUICK_SEARCH = 0.5  # seconds; a search this quick can afford the fine grid
_FINE_GRID, _COARSE_GRID = 13, 6  # points along each side
_DIPS_TRIED = {_FINE_GRID: 4, _COARSE_GRID: 2}

_STEP = 1e-6  # for finite differences
_MARGIN = 1e-8  # SLSQP aims this far inside each limit, because it may overstep by a little
_SLSQP = {"ftol": 1e-10, "maxiter": 60}
_STEPS_BACK = np.geomspace(_MARGIN, 1e-2, 7)
_ZOOMS, _CLOSE_ENOUGH = 14, 0.02  # a simulated search stops within 2% of the rates
_ZOOM_AFTER_GAIN, _ZOOM_AFTER_NONE = 0.8, 0.5

_SAME_COST = 1e-6
_CLOSED = 0.999  # the share lost by a clinic that has in effect closed
_BINDS_EXACTLY, _BINDS_ROUGHLY = 1e-4, 0.1  # how near its limit a measure is, if that limit holds the cost up


@dataclass(frozen=True, kw_only=True)
class Optimum:
    """`binding` names the limits that hold the cost up: fields of `Targets`, a range, or "ordered" for μ1 ≥ μ2."""

    clinic: Clinic
    performance: Performance
    cost: float
    binding: tuple[str, ...]
    notes: tuple[str, ...]


def optimize(
    clinic: Clinic, costs: Costs | None = None, targets: Targets | None = None, *, ordered: bool = True,
    estimate: bool = False, primary_range: Range | None = None, secondary_range: Range | None = None,
) -> Optimum:  # fmt: skip
    """The global minimum of the cost over both test rates. `ordered` keeps the primary test at least as fast.

    Each range is the (low, high) that a rate must keep within.
    Raises a ValueError that says why if no rates meet the targets, or if faster is always cheaper.
    With `estimate`, a clinic that cannot be solved exactly is simulated, and `performance.exact` is False.
    """
    rules = RateRules(
        ordered=ordered,
        primary_range=checked_range("primary_range", primary_range),
        secondary_range=checked_range("secondary_range", secondary_range),
    )
    return best_rates(clinic, costs or Costs(), targets or Targets(), rules, for_library_search(estimate))


def best_rates(clinic: Clinic, costs: Costs, targets: Targets, rules: RateRules, budget: Budget) -> Optimum:
    """`optimize`, within a budget."""
    if targets.within.wanted:  # the costly target is often met anyway
        relaxed = best_rates(
            clinic, costs, replace(targets, wait_within=None, turnaround_within=None), rules, budget.part(0, 0.3)
        )
        if not missed(targets, result_of(relaxed.performance, targets.within)):
            return relaxed
        budget = budget.part(0.3, 1)
    return _Search(clinic, costs, targets, rules, budget).run()


def method_for(clinic: Clinic, targets: Targets, budget: Budget) -> SearchMethod:
    """How the search would be done, judged by the clinic at full load, where it is slowest to solve."""
    rows = points(clinic)
    full_load = 2 * clinic.arrival_rate / (clinic.servers * clinic.batch_size)  # each test takes half of the time
    rows |= {
        "primary_rate": np.array([full_load]),
        "secondary_rate": full_load * share_going_on(rows, clinic.batch_size) + MIN_RATE,
    }
    return search_method(rows, _SOLVES, targets.within, budget)


class _Seen(NamedTuple):
    cost: Array  # the part that depends on speed
    excess: Array  # [target, point]
    cost_if_allowed: Array  # infinite where a limit is broken


class _Search:
    """Points are logs of the rates over `floor`, the slowest primary rate that could meet `max_lost`."""

    def __init__(self, clinic: Clinic, costs: Costs, targets: Targets, rules: RateRules, budget: Budget) -> None:
        self.clinic, self.costs, self.targets, self.budget = clinic, costs, targets, budget
        self.two_rates = bool(secondary_runs(points(clinic))[0])
        self.ordered = rules.ordered and self.two_rates
        self.limits = limits_of(targets) + ([] if rules.allow_overload else [WITHIN_CAPACITY])
        self.method = method_for(clinic, targets, budget)
        served = clinic.arrival_rate * max(1 - targets.max_lost, _LEAST_SERVED)
        self.floor = max(served / (clinic.servers * clinic.batch_size), MIN_RATE)
        self.ceiling = math.log(min(2.0**_DOUBLINGS, MAX_RATE / self.floor))
        self.ranges = {"primary_range": rules.primary_range, "secondary_range": rules.secondary_range}
        self.slowest, self.fastest = self.allowed_rates()
        self.least, self.most = np.log(self.slowest / self.floor), np.log(self.fastest / self.floor)
        self.best, self.best_cost = np.zeros(2), math.inf
        self.solves = 0

    def allowed_rates(self) -> tuple[Array, Array]:
        """The ends of the ranges, narrowed to what the order of the rates leaves of them."""
        slowest, fastest = np.transpose(list(self.ranges.values()))
        if not self.two_rates:
            slowest[SECONDARY], fastest[SECONDARY] = ANY_RATE
        if self.ordered:
            slowest[PRIMARY], fastest[SECONDARY] = slowest.max(), fastest.min()
        if (slowest > fastest).any():
            raise NoAnswer(
                Field("primary_range"), " lies wholly below ", Field("secondary_range"), ", but ", Field("ordered"),
                " keeps the primary test at least as fast",
            )  # fmt: skip
        return slowest, fastest

    def rates(self, x: Array) -> dict[str, Array]:
        primary, secondary = np.clip(self.floor * np.exp(x), MIN_RATE, MAX_RATE).T
        if not self.two_rates:
            secondary = np.full(len(x), min(self.ranges["secondary_range"]))
        return {"primary_rate": primary, "secondary_rate": secondary}

    def put_in_order(self, x: Array) -> Array:
        """Slow the secondary test down to the primary, in place, where it must not be the faster."""
        if self.ordered:
            x[..., SECONDARY] = x.min(axis=-1)
        return x

    def look(self, x: Array) -> _Seen:
        """Evaluate some points, and remember the best so far."""
        table = self.method.evaluate(points(self.clinic, self.rates(x)), self.targets.within)
        cost = np.sum([part for name, part in breakdown(self.costs, table).items() if name != "server"], axis=0)
        excess = np.array([limit.excess(table) for limit in self.limits])
        in_order = (x[:, PRIMARY] >= x[:, SECONDARY]) | (not self.ordered)
        in_range = ((x >= self.least) & (x <= self.most)).all(axis=1)
        allowed = np.where((excess <= 0).all(axis=0) & in_order & in_range, cost, np.inf)
        if allowed.min() < self.best_cost:
            self.best, self.best_cost = x[allowed.argmin()], allowed.min()
        self.solves += len(x)
        self.budget.report(1 - math.exp(-2 * self.solves / _SOLVES))
        return _Seen(cost, excess, allowed)

    def run(self) -> Optimum:
        self.first_solution()
        low, high = self.box()
        size = _FINE_GRID if self.method.exact and self.method.seconds < _QUICK_SEARCH else _COARSE_GRID
        primary = np.linspace(low[PRIMARY], high[PRIMARY], size)
        secondary = np.linspace(low[SECONDARY], high[SECONDARY], size if self.two_rates else 1)
        mesh = self.put_in_order(np.stack(np.meshgrid(primary, secondary, indexing="ij"), axis=-1))
        costs = self.look(mesh.reshape(-1, 2)).cost_if_allowed.reshape(len(primary), len(secondary))
        cell = (high - low) / (size - 1)
        if self.method.exact:
            dips = np.isfinite(costs) & (costs <= minimum_filter(costs, 3, mode="nearest"))
            explored: list[Array] = []
            for start in [self.best, *mesh[dips][np.argsort(costs[dips])][: _DIPS_TRIED[size]]]:
                if not any((np.abs(start - point) <= cell).all() for point in explored):
                    explored += [start, self.descend(start, low, high)]
        else:
            self.zoom(cell, low, high)
        return self.conclude(high)

    def first_solution(self) -> None:
        """Raise both rates together until the targets are met and the cost has turned upwards."""
        for doublings in np.arange(_DOUBLINGS).reshape(-1, _DOUBLINGS_AT_ONCE) + _OFF_FULL_LOAD:
            together = np.minimum(doublings * math.log(2), self.ceiling).repeat(2).reshape(-1, 2)
            seen = self.look(together.clip(self.least, self.most))
            if seen.cost_if_allowed[-1] > self.best_cost or (together[-1] >= self.most).all():
                break
        if math.isinf(self.best_cost):
            worst = self.limits[int(seen.excess[:, -1].argmax())]
            if limited := [name for name, (_, high) in self.ranges.items() if high < MAX_RATE]:
                raise NoAnswer("even the fastest tests that ", Field(limited[0]), " allows miss ", Field(worst.name))
            filling = [": patients would still wait for ", Field("min_batch"), " to fill"]
            reason = filling if self.clinic.min_batch > 1 else []
            raise NoAnswer("no test speed, however fast, meets ", Field(worst.name), *reason)

    def box(self) -> tuple[Array, Array]:
        low = np.array([0, math.log(max(rarest_share(points(self.clinic))[0], MIN_RATE / self.floor))])
        prices = np.array([self.costs.primary, self.costs.secondary]) * self.clinic.servers / 2 * self.floor
        high = np.array([math.log(max(self.best_cost / price, 1)) if price else math.inf for price in prices])
        high = self.put_in_order(np.minimum(np.maximum(high, self.best), self.ceiling))
        high = high.clip(self.least, self.most)
        return np.minimum(low, high).clip(self.least, self.most), high

    def descend(self, start: Array, low: Array, high: Array) -> Array:
        scale = self.best_cost / 4 or 1.0  # the cost's curvature in log rates is then near 1, as SLSQP first assumes

        @cache
        def around(*at: float) -> tuple[Array, Array]:
            """The cost and each constraint, at a point and a small step along each axis."""
            x = np.array(at) + _STEP * np.array([[0, 0], [1, 0], [0, 1]])
            seen = self.look(x)
            in_order = x[:, PRIMARY] - x[:, SECONDARY] if self.ordered else np.ones(len(x))
            return seen.cost / scale, np.vstack([-seen.excess - _MARGIN, in_order])

        def cost(x: Array) -> tuple[float, Array]:
            values, _ = around(*x)
            return _at_point(values), _slopes(values)

        def constraints(x: Array) -> Array:
            _, values = around(*x)
            return values

        limits = {"type": "ineq", "fun": lambda x: _at_point(constraints(x)), "jac": lambda x: _slopes(constraints(x))}
        bounds = list(zip(low, high, strict=True))
        if (low == high).all():
            return start
        found = minimize(cost, start, jac=True, method="SLSQP", bounds=bounds, constraints=limits, options=_SLSQP).x
        self.put_in_order(found)
        if math.isinf(self.look(found[None]).cost_if_allowed.item()):  # stopped just outside a limit: step back in
            self.look((found + _STEPS_BACK[:, None]).clip(self.least, self.most))
        return found

    def zoom(self, reach: Array, low: Array, high: Array) -> None:
        """Simulated costs have no usable gradient, so shrink a small grid around the best point instead."""
        around = np.array([(i, j) for i in (-1, 0, 1) for j in (-1, 0, 1) if (i or j) and (self.two_rates or not j)])
        for _ in range(_ZOOMS):
            before = self.best_cost
            self.look(self.put_in_order(np.clip(self.best + around * reach / 2, low, high)))
            reach = reach * (_ZOOM_AFTER_GAIN if self.best_cost < before else _ZOOM_AFTER_NONE)
            if reach.max() < _CLOSE_ENOUGH:
                return

    def check_finite(self, high: Array) -> None:
        """Refuse if a test's speed is free, and the fastest costs no more than the best found."""
        best, cost = self.best, self.best_cost
        tests = {"primary": PRIMARY, "secondary": SECONDARY} if self.two_rates else {"primary": PRIMARY}
        for name, axis in tests.items():
            if getattr(self.costs, name) == 0 and high[axis] == self.ceiling and self.fastest[axis] == MAX_RATE:
                faster = best.copy()
                faster[axis] = self.ceiling
                if self.look(faster[None]).cost_if_allowed.item() <= cost * (1 + _SAME_COST) + np.finfo(float).tiny:
                    raise NoAnswer(
                        f"there is no finite optimum: {name} test speed is free, so faster is never worse. Give ",
                        Field(f"cost_{name}"), " a value above 0",
                    )  # fmt: skip

    def conclude(self, high: Array) -> Optimum:
        self.check_finite(high)
        rates: dict[str, Any] = self.rates(self.best[None])
        for (name, rate), ends in zip(rates.items(), self.ranges.values(), strict=True):
            rates[name] = rate.clip(*ends).item()  # logs and back may overstep an end by a rounding
        clinic = replace(self.clinic, **rates)
        performance = self.method.assess(clinic)
        if performance.p_lost > _CLOSED:
            raise NoAnswer(
                "with these costs the cheapest clinic is a closed one: lower ", Field("max_lost"),
                ", or price lost patients",
            )  # fmt: skip
        result = result_of(performance, self.targets.within)
        close = _BINDS_EXACTLY if result.exact else _BINDS_ROUGHLY
        binding = [limit.name for limit in self.limits if limit.excess(result) > -close]
        for (name, ends), rate in zip(self.ranges.items(), rates.values(), strict=True):
            at_an_end = ends != ANY_RATE and np.isclose(ends, rate, rtol=_BINDS_EXACTLY, atol=0).any()
            if at_an_end and (self.two_rates or name == "primary_range"):
                binding.append(name)
        if self.ordered and self.best[PRIMARY] - self.best[SECONDARY] < _BINDS_EXACTLY:
            binding.append("ordered")
        notes = () if self.two_rates else ("secondary_rate has no effect, because no batch has the secondary test",)
        cost = total_cost(self.costs, result)
        return Optimum(clinic=clinic, performance=performance, cost=cost, binding=tuple(binding), notes=notes)


def _at_point(values: Array) -> Any:
    """Of values at a point and then a step along each axis."""
    return values[..., 0].copy()


def _slopes(values: Array) -> Array:
    return (values[..., 1:] - values[..., :1]) / _STEP
