"""Which scenario is quickest, and which cheapest."""

import math
from collections.abc import Callable, Sequence

from ....display.words.amounts import grows_without_end, joined, money, number
from ....model.pathway.results import PathwayResult
from ....scenario import HOURS, Service
from ...waiting_list.values import Answer as ListAnswer
from ...waiting_list.values import a_years_slots
from .values import Compared, Entry, seen_a_day

_ABOUT_AS_MANY = 0.95


def costs_compare(compared: Sequence[Compared]) -> bool:
    """Whether every scenario has a cost, and all are the user's or all are examples."""
    scenarios = [one.scenario for one in compared]
    return all(one.advice_costs.server for one in scenarios) and len({one.illustrative for one in scenarios}) == 1


def _sees_fewer(quickest: Entry, entries: Sequence[Entry], quote: Callable[[str], str]) -> str:
    """A short wait is easy for a version that sees few."""
    busiest = max(entries, key=lambda one: seen_a_day(one) or 0)
    few, many = seen_a_day(quickest), seen_a_day(busiest)
    if few is None or many is None or few > _ABOUT_AS_MANY * many:
        return ""
    first, second = (quote(one.scenario.name) for one in (quickest, busiest))
    return f"But “{first}” sees about {number(few)} a day, and “{second}” {number(many)}."


def comparison_sentence(compared: Sequence[Compared], quote: Callable[[str], str]) -> str:
    """Which scenario is quickest, and which cheapest. `quote` makes a name safe to show."""

    def lowest(name: str) -> str:
        return f"“{quote(min(compared, key=lambda one: one.result[name]).scenario.name)}”"

    quickest, cheapest = lowest("mean_wait"), lowest("cost")
    if not costs_compare(compared) or compared[0].scenario.illustrative:
        said = f"{quickest} has the shortest wait."
    elif quickest == cheapest:
        said = f"{quickest} has both the shortest wait and the lowest cost."
    else:
        said = f"{quickest} has the shortest wait, and {cheapest} the lowest cost."
    return joined(said, _sees_fewer(min(compared, key=lambda one: one.result["mean_wait"]), compared, quote))


def _wait_in_hours(entry: Entry) -> float:
    if isinstance(entry, ListAnswer):
        return entry.weeks_of_referrals * HOURS["week"]
    result = entry.result.totals if isinstance(entry.result, PathwayResult) else entry.result
    return math.inf if result is None or grows_without_end(result) else result["mean_wait"] * HOURS[entry.scenario.unit]


def _turned_away_from_stays(entry: Entry) -> float | None:
    """Return None unless it has stays, and some can be turned away."""
    service, result = entry.scenario, None if isinstance(entry, ListAnswer) else entry.result
    applies = isinstance(service, Service) and service.nouns.has_stays and any(row.seats == 0 for row in service.steps)
    return result.p_block if applies and isinstance(result, PathwayResult) else None


def _cheapest_list(entries: Sequence[Entry], quote: Callable[[str], str]) -> str:
    """Return nothing unless all are lists with a price. On a tie in cost, the shorter wait leads."""
    costs = [(a_years_slots(one.scenario).cost(one.scenario), one) for one in entries if isinstance(one, ListAnswer)]
    if len(costs) < len(entries) or not all(cost for cost, _ in costs):
        return ""
    meeting = [(cost, one.weeks_of_referrals, one.scenario.name) for cost, one in costs if one.meets_every_target]
    if not meeting:
        return "None of them meets all its targets."
    cost, _, name = min(meeting)
    which = "cheapest" if len(meeting) > 1 else "only one"
    return f"“{quote(name)}” is the {which} that meets its targets, at {money(cost)} a year."


def shortest_wait_sentence(entries: Sequence[Entry], quote: Callable[[str], str]) -> str:
    if len({isinstance(entry, ListAnswer) for entry in entries}) > 1:
        return "Weeks on a list and minutes in a clinic are different waits, so these are not ranked."
    if all(_turned_away_from_stays(entry) is not None for entry in entries):
        fewest = min(entries, key=lambda entry: _turned_away_from_stays(entry) or 0)
        return f"“{quote(fewest.scenario.name)}” turns away the smallest share."
    quickest = min(entries, key=_wait_in_hours)
    if _wait_in_hours(quickest) == math.inf:
        return "None of these can keep up."
    return joined(
        f"“{quote(quickest.scenario.name)}” has the shortest wait.",
        _sees_fewer(quickest, entries, quote),
        _cheapest_list(entries, quote),
    )
