"""The one staffing option to recommend, and those to show beside it.

Every option is screened within a budget. The most promising are then confirmed one by one, in the way that a page
would show them once applied, so that what advice promises is what applying it gives.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...engine.budget import Budget
from ...engine.searches import affords
from ...engine.steady import evaluate
from ...model.clinic import MAX_SERVERS, Array, Clinic, Points, points
from ...model.costs import Costs, total_cost
from ...model.results import Result, ResultTable
from ...model.targets import Targets, acceptable, hopeful, limits_a_wait, overloaded, worst_excess
from .lab_levers import LAB_LEVERS, lab_values
from .screening import DETAILS, LEVERS, lever_values, none_last, options

Confirm = Callable[[Clinic], Result]

_MOST_CONFIRMED = 8  # hopeful options; more than this in a row are all but never wrong
_COST_DECIMALS = 3  # costs within about a thousandth of the lowest are a tie
_RUNNERS_UP = 4
_NEW_TIMER = 0.1  # as a relative change: less than another delivery


@dataclass(frozen=True)
class Choice:
    """Each result has its `cost`.

    `best` is the cheapest acceptable option if stations are `priced`, and otherwise the `fewest`. If no option is
    acceptable, `fewest` is None and `best` is the nearest miss. `shown` has those, today's clinic and some neighbours.
    """

    best: Result
    fewest: Result | None
    priced: bool
    shown: list[Result]
    met: ResultTable  # in order of merit, as screened
    tried: dict[str, Array]

    @property
    def exact(self) -> bool:
        return self.met.all_exact and all(result.exact for result in self.shown)


ALL_LEVERS = (*LEVERS, *LAB_LEVERS)


def levers_of(result: Result | Mapping[str, Any]) -> tuple[float, ...]:
    """What tells one option from another."""
    return tuple(none_last(result[name]) for name in ALL_LEVERS)


def choose(
    clinic: Clinic,
    costs: Costs,
    targets: Targets,
    levers: Collection[str],
    budget: Budget,
    confirm: Confirm,
    day: float = 24,
) -> Choice:
    """With no limit on the wait nothing is cut, because any wait would then do. `day` is a day's length."""
    tried = _values_to_try(clinic, targets, [name for name in levers if name in LEVERS], budget)
    tried |= lab_values(clinic, targets, levers, day, priced=costs.delivery > 0)
    if tried.keys() & LAB_LEVERS and "servers" in tried:  # each number of stations is tried many times over
        tried["servers"] = tried["servers"][tried["servers"] <= max(clinic.servers, tried["servers"].mean()) + 1]
    screened = screen(clinic, _rows(clinic, tried), costs, targets, budget)
    if "servers" in levers and not hopeful(targets, screened).any() and _stations_can_do_it(clinic, targets, budget):
        tried["servers"] = np.arange(tried["servers"].min(), MAX_SERVERS + 1)
        more = {"servers": tried["servers"][tried["servers"] > screened["servers"].max()]}
        if len(more["servers"]):
            screened = screened.followed_by(screen(clinic, _rows(clinic, more), costs, targets, budget))
    confirmed: dict[tuple[float, ...], Result] = {}

    def sure(option: Clinic) -> Result:
        result = confirm(option)
        return confirmed.setdefault(levers_of(result), result.including(cost=total_cost(costs, result)))

    def first_acceptable(ranked: ResultTable) -> Result | None:
        results = (sure(option.clinic) for option in ranked.take(slice(_MOST_CONFIRMED)))
        return next((result for result in results if acceptable(targets, result)), None)

    today, priced, candidates = sure(clinic), costs.server > 0, screened.take(hopeful(targets, screened))
    by_merit = candidates.sorted_by(*(["rounded_cost"] if priced else []), "servers", "change")
    fewest = first_acceptable(candidates.sorted_by("servers", "change"))
    fewest = fewest or (today if acceptable(targets, today) else None)
    best = (first_acceptable(by_merit) or fewest) if fewest else sure(nearest_miss(screened, targets).clinic)
    assert best is not None
    met = by_merit.take(acceptable(targets, by_merit))
    beside = [*_neighbours(screened, fewest or best, best), *runners_up(met), *_one_lever_each(met, today)]
    shown = {
        levers_of(result): confirmed.get(levers_of(result), result) for result in (*beside, today, fewest or best, best)
    }
    return Choice(best, fewest, priced, [shown[key] for key in sorted(shown)], met, tried)


def _values_to_try(clinic: Clinic, targets: Targets, levers: Collection[str], budget: Budget) -> dict[str, Array]:
    """Sensible ranges, thinned out for a clinic that is slow to solve."""
    for most in DETAILS:
        tried = lever_values(clinic, levers, most)
        if not limits_a_wait(targets):
            tried = {name: values[values >= getattr(clinic, name)] for name, values in tried.items()}
        if affords(options(clinic, tried), budget.seconds, within=targets.within, by_window=True):
            break
    return tried


def _rows(clinic: Clinic, axes: dict[str, Array]) -> Points:
    return options(clinic, {name: [None if np.isnan(one) else one for one in values] for name, values in axes.items()})


def screen(clinic: Clinic, rows: Points, costs: Costs, targets: Targets, budget: Budget) -> ResultTable:
    """Adds `cost`, and for ranking, `rounded_cost` and the relative `change` from today's levers."""
    table = evaluate(rows, budget, targets.within)
    cost = total_cost(costs, table)
    today = vars(clinic)
    change = np.sum([np.abs(table[name] - today[name]) / max(today[name], 1) for name in LEVERS], axis=0)
    change += np.abs(clinic.group_size / table["group_size"] - 1)
    hold = table["max_hold"] * clinic.primary_rate  # a longer timer fills runs better, and today's is no change at all
    change += np.where(np.isnan(hold) | (table["max_hold"] == clinic.max_hold), 0, _NEW_TIMER / (1 + hold))
    return table.including(
        cost=cost, rounded_cost=np.log(cost + np.finfo(float).tiny).round(_COST_DECIMALS), change=change
    )


def _stations_can_do_it(clinic: Clinic, targets: Targets, budget: Budget) -> bool:
    most = evaluate(points(replace(clinic, servers=MAX_SERVERS)), budget.reporting_to(None), targets.within)
    return bool(hopeful(targets, most).item())


def nearest_miss(table: ResultTable, targets: Targets) -> Result:
    """Not overloaded if it can be helped; and of those within about a tenth as close, the fewest stations."""
    order = [table["change"], table["servers"], worst_excess(targets, table).round(1), overloaded(table)]
    return table.at(np.lexsort(order)[0])


def _neighbours(table: ResultTable, fewest: Result, best: Result) -> list[Result]:
    """One station too few, and one to spare: what a manager will be asked about."""
    found = []
    for option, step in ((fewest, -1), (best, 1)):
        wanted = option.including(servers=option["servers"] + step)
        found += [
            one for one in table.take(table["servers"] == wanted["servers"]) if levers_of(one) == levers_of(wanted)
        ]
    return found


def _one_lever_each(met: ResultTable, today: Result) -> list[Result]:
    """Where a lab has several ways to meet its targets: the best that changes only the stations, or only one other."""
    if all(len(np.unique(met[name])) < 2 for name in LAB_LEVERS):
        return []
    best: dict[int, Result] = {}
    for option in met:
        changed = np.flatnonzero(np.not_equal(levers_of(option), levers_of(today)))
        if len(changed) == 1:
            best.setdefault(int(changed[0]), option)
    return list(best.values())


def runners_up(ranked: ResultTable) -> ResultTable:
    """The first options that really differ. Where only the stations do, the neighbours say it all."""
    levers = pd.DataFrame({name: ranked[name] for name in LEVERS})
    if len(levers.drop_duplicates(["batch_size", "window"])) < 2:
        return ranked.take(slice(0))
    distinct = levers.drop_duplicates(["servers", "batch_size"]) if levers["servers"].nunique() > 1 else levers
    return ranked.take(distinct.head(_RUNNERS_UP).index)


def frontier(table: ResultTable) -> ResultTable:
    """The options, cheapest first, that no cheaper one beats on average wait."""
    table = table.sorted_by("cost")
    best_so_far = np.minimum.accumulate(np.append(np.inf, table["mean_wait"]))[:-1]
    return table.take(table["mean_wait"] < best_so_far)
