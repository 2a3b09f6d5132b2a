"""The one staffing option to recommend, and those to show beside it.

Every option is screened within a budget. The most promising are then confirmed one by one, in the way that a page
would show them once applied, so that what advice promises is what applying it gives.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..engine.budget import Budget
from ..engine.searches import affords
from ..engine.steady import evaluate
from ..model.clinic import MAX_SERVERS, Array, Clinic, points
from ..model.results import Result, ResultTable
from .costs import Costs, total_cost
from .staffing import DETAILS, LEVERS, lever_values, options
from .targets import Targets, acceptable, hopeful, limits_a_wait, overloaded, worst_excess

Confirm = Callable[[Clinic], Result]

_MOST_CONFIRMED = 8  # hopeful options; more than this in a row are all but never wrong
_COST_DECIMALS = 3  # costs within about a thousandth of the lowest are a tie
_RUNNERS_UP = 4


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


def levers_of(result: Result) -> tuple[int, ...]:
    """What tells one option from another."""
    return tuple(result[name] for name in LEVERS)


def choose(
    clinic: Clinic, costs: Costs, targets: Targets, levers: Collection[str], budget: Budget, confirm: Confirm
) -> Choice:
    """With no limit on the wait nothing is cut, because any wait would then do."""
    tried = _values_to_try(clinic, targets, levers, budget)
    screened = _screen(clinic, tried, costs, targets, budget)
    if "servers" in levers and not hopeful(targets, screened).any() and _stations_can_do_it(clinic, targets, budget):
        tried["servers"] = np.arange(tried["servers"].min(), MAX_SERVERS + 1)
        more = {"servers": tried["servers"][tried["servers"] > screened["servers"].max()]}
        screened = (
            screened.followed_by(_screen(clinic, more, costs, targets, budget)) if len(more["servers"]) else screened
        )
    confirmed: dict[tuple[int, ...], Result] = {}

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
    best = (first_acceptable(by_merit) or fewest) if fewest else sure(_nearest_miss(screened, targets).clinic)
    assert best is not None
    met = by_merit.take(acceptable(targets, by_merit))
    beside = [*_neighbours(screened, fewest or best, best), *runners_up(met)]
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
        if affords(options(clinic, tried), budget.seconds, timed=targets.wait_within is not None, by_window=True):
            break
    return tried


def _screen(clinic: Clinic, axes: dict[str, Array], costs: Costs, targets: Targets, budget: Budget) -> ResultTable:
    """Adds `cost`, and for ranking, `rounded_cost` and the relative `change` from today's levers."""
    table = evaluate(options(clinic, axes), budget, targets.wait_within)
    cost = total_cost(costs, table)
    today = vars(clinic)
    change = np.sum([np.abs(table[name] - today[name]) / max(today[name], 1) for name in LEVERS], axis=0)
    return table.including(
        cost=cost, rounded_cost=np.log(cost + np.finfo(float).tiny).round(_COST_DECIMALS), change=change
    )


def _stations_can_do_it(clinic: Clinic, targets: Targets, budget: Budget) -> bool:
    most = evaluate(points(replace(clinic, servers=MAX_SERVERS)), budget.reporting_to(None), targets.wait_within)
    return bool(hopeful(targets, most).item())


def _nearest_miss(table: ResultTable, targets: Targets) -> Result:
    """Not overloaded if it can be helped; and of those within about a tenth as close, the fewest stations."""
    order = [table["change"], table["servers"], worst_excess(targets, table).round(1), overloaded(table)]
    return table.at(np.lexsort(order)[0])


def _neighbours(table: ResultTable, fewest: Result, best: Result) -> list[Result]:
    """One station too few, and one to spare: what a manager will be asked about."""
    found = []
    for option, step in ((fewest, -1), (best, 1)):
        wanted = option.including(servers=option["servers"] + step)
        found += list(table.take(np.all([table[name] == wanted[name] for name in LEVERS], axis=0)))
    return found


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
