"""How large a pool should be: in the textbook, and in a clinic with a queue."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...engine.budget import Budget
from ...engine.searches import affords
from ...engine.steady import evaluate
from ...model.clinic import INPUTS, Array, Clinic, Points, points, possible, subset
from ...model.costs import Costs, breakdown, total_cost
from ...model.dorfman import dorfman_size, dorfman_tests
from ...model.measures import Within
from ...model.ranges import spaced
from ...model.results import Result, ResultTable
from ...model.targets import Targets, acceptable, hopeful, limits_a_wait, overloaded, worst_excess
from ..staffing.choosing import Confirm
from ..staffing.lab_levers import longest_fill

_LARGEST = int(INPUTS["batch_size"].high)
_GRIDS = ((40, 40), (24, 4), (10, 3))  # pool sizes, and fill rules for each, from fine to coarse
_UP_TO, _TOWARDS_TODAY = 12, 4  # the sizes tried reach at least this far, with so many more up to a larger one
_TIMED_SIZES, _TIMER_SHARES = 10, (0.5, 0.75, 1)  # the timers tried are these shares of the longest allowed
_REFINEMENTS = 4
_NEAR_TIE = 1e-4  # as a share of the costs that a pool's size can change, or of the tests
_BEST_FIRST = ("overloaded", "excess", "merit", "batch_size", "min_batch")
_MOST_CONFIRMED = 6


class _Pool(NamedTuple):
    size: int
    fill: int
    timer: float = np.inf


@dataclass(frozen=True)
class Pooling:
    """`sizes` has the best fill rule for each pool size; `textbook` is this clinic run on full Dorfman pools.

    `best` is the cheapest if tests are `priced`, and otherwise has the fewest tests. It may be only the nearest miss.
    """

    sizes: ResultTable
    best: Result
    dorfman_size: int
    dorfman_tests: float
    textbook: Result | None
    priced: bool
    exact: bool


def _options(clinic: Clinic, pools: set[_Pool]) -> Points:
    size, fill, timer = np.array(sorted(pools)).T
    rows = points(clinic, {"batch_size": size, "min_batch": fill, "max_hold": np.where(np.isinf(timer), np.nan, timer)})
    return subset(rows, possible(rows))


def _judged(rows: Points, costs: Costs, targets: Targets, budget: Budget) -> ResultTable:
    table = evaluate(rows, budget, targets.within)
    cost = total_cost(costs, table)
    # With neither a target nor a price on waiting, the fewest tests would always mean waiting for a full pool.
    unchecked = bool(budget.patients) and not limits_a_wait(targets) and not (costs.test and costs.waiting)
    filling = (table["min_batch"] - table["group_size"]) / table["arrival_rate"] * table["primary_rate"]
    held_too_long = unchecked & np.isnan(table["max_hold"]) & (filling > 1)
    return table.including(
        cost=cost,
        merit=cost if costs.test else table["tests_per_patient"],
        overloaded=overloaded(table),
        excess=np.maximum(worst_excess(targets, table), 0) + held_too_long,
    )


def _first_grid(clinic: Clinic, largest: int, within: Within, budget: Budget) -> set[_Pool]:
    """The finest grid that takes half the budget, with the textbook's size in it."""
    for size_count, fill_count in _GRIDS:
        sizes = {*spaced("batch_size", 1, largest, size_count).tolist(), dorfman_size(clinic)}
        pools: set[_Pool] = set()
        for size in sizes:
            fills = spaced("min_batch", 1, min(size, clinic.window + 1), fill_count).tolist()
            pools |= {_Pool(size, fill) for fill in fills}
        if affords(_options(clinic, pools), budget.seconds / 2, within):
            break
    return pools


def _up_to_todays(clinic: Clinic, largest: int) -> set[_Pool]:
    """Today's pools, and a few on the way if they are past the `largest` that the search tries."""
    sizes = spaced("batch_size", min(largest, clinic.batch_size), clinic.batch_size, _TOWARDS_TODAY).tolist()
    return {_Pool(size, min(clinic.min_batch, size)) for size in sizes}


def _slow_to_fill(clinic: Clinic, fill: Array | int, longest: float) -> Array:
    return np.asarray((fill - clinic.group_size) / clinic.arrival_rate > longest)


def _with_timers(clinic: Clinic, targets: Targets, sizes: Array) -> set[_Pool]:
    """Pools that start when full or when the timer ends, at the sizes that would often keep somebody too long."""
    longest = longest_fill(clinic, targets)
    sizes = sizes[_slow_to_fill(clinic, sizes, longest / 2) & (sizes <= clinic.window + 1)]
    spread = sizes[np.unique(np.linspace(0, len(sizes) - 1, min(len(sizes), _TIMED_SIZES)).astype(int))]
    shares = _TIMER_SHARES if limits_a_wait(targets) else (1,)
    return {_Pool(size, size, share * longest) for size in spread.tolist() for share in shares if longest}


def _neighbours(best: Result, largest: int) -> set[_Pool]:
    sizes = range(best["batch_size"] - 1, min(best["batch_size"] + 1, largest) + 1)
    fills = range(best["min_batch"] - 2, best["min_batch"] + 3)
    if best["max_hold"] is not None:
        return {_Pool(size, size, best["max_hold"]) for size in sizes if 1 < size <= best["window"] + 1}
    return {_Pool(size, fill) for size in sizes for fill in fills if 1 <= fill <= min(size, best["window"] + 1)}


def _smallest_of_the_best(ranked: ResultTable, costs: Costs) -> Result:
    """Past the size that pools ever reach, a larger limit changes nothing, so the smallest of a near tie is best."""
    first = ranked.at(0)
    parts = breakdown(costs, first)
    slack = _NEAR_TIE * (parts["waiting"] + parts["lost"] + parts["test"] if costs.test else first["merit"])
    as_sound = (ranked["overloaded"] <= first["overloaded"]) & (ranked["excess"] <= first["excess"])
    tied = ranked.take(as_sound & (ranked["merit"] <= first["merit"] + slack))
    return tied.sorted_by("batch_size").at(0)


def _confirmed(ranked: ResultTable, costs: Costs, targets: Targets, confirm: Confirm) -> Result:
    """The first of the best that is still acceptable on a closer look; or failing that, the first."""
    options = [
        _smallest_of_the_best(ranked, costs),
        *ranked.take(hopeful(targets, ranked)).take(slice(_MOST_CONFIRMED)),
    ]
    results = (confirm(option.clinic) for option in options)
    best = next((result for result in results if acceptable(targets, result)), None) or confirm(options[0].clinic)
    return best.including(cost=total_cost(costs, best))


def best_pools(clinic: Clinic, costs: Costs, targets: Targets, budget: Budget, confirm: Confirm) -> Pooling:
    """The best pool size, fill rule and timer that meet the targets, or come nearest.

    A clinic that is slow to solve gets a coarse grid first, and then the neighbours of its best point.
    """
    textbook = dorfman_size(clinic)
    largest = min(max(2 * textbook, _UP_TO), _LARGEST)
    tried = _first_grid(clinic, largest, targets.within, budget)
    if budget.patients:  # a timer has to be simulated
        tried |= _with_timers(clinic, targets, np.unique([pool.size for pool in tried]))
    ranked = _judged(_options(clinic, tried), costs, targets, budget.part(0, 0.8)).sorted_by(*_BEST_FIRST)
    for _ in range(_REFINEMENTS):
        near = _neighbours(ranked.at(0), largest) - tried
        if not near:
            break
        tried |= near
        more = _judged(_options(clinic, near), costs, targets, budget.part(0.8, 1))
        ranked = ranked.followed_by(more).sorted_by(*_BEST_FIRST)
    if own := _up_to_todays(clinic, largest) - tried:  # last, so that the search ends alike from any pools
        more = _judged(_options(clinic, own), costs, targets, budget.part(0.8, 1))
        ranked = ranked.followed_by(more).sorted_by(*_BEST_FIRST)
    full_pools = ranked.take(
        (ranked["batch_size"] == textbook) & (ranked["min_batch"] == textbook) & np.isnan(ranked["max_hold"])
    )
    sizes, best_of_each = np.unique(ranked["batch_size"], return_index=True)
    return Pooling(
        sizes=ranked.take(best_of_each).including(dorfman_tests=dorfman_tests(clinic, sizes)),
        best=_confirmed(ranked, costs, targets, confirm),
        priced=costs.test > 0,
        dorfman_size=textbook,
        dorfman_tests=dorfman_tests(clinic, np.array([textbook])).item(),
        textbook=next(iter(full_pools), None),
        exact=ranked.all_exact,
    )
