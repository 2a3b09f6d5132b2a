"""Which scenario is quickest, and which cheapest."""

import math
from collections.abc import Callable, Sequence

from ....display.words.amounts import grows_without_end
from ....model.pathway.results import PathwayResult
from ....scenario import HOURS
from ...waiting_list.values import Answer as ListAnswer
from .values import Compared, Entry


def costs_compare(compared: Sequence[Compared]) -> bool:
    """Whether every scenario has a cost, and all are the user's or all are examples."""
    scenarios = [one.scenario for one in compared]
    return all(one.advice_costs.server for one in scenarios) and len({one.illustrative for one in scenarios}) == 1


def comparison_sentence(compared: Sequence[Compared], quote: Callable[[str], str]) -> str:
    """Which scenario is quickest, and which cheapest. `quote` makes a name safe to show."""

    def lowest(name: str) -> str:
        return f"“{quote(min(compared, key=lambda one: one.result[name]).scenario.name)}”"

    quickest, cheapest = lowest("mean_wait"), lowest("cost")
    if not costs_compare(compared) or compared[0].scenario.illustrative:
        return f"{quickest} has the shortest wait."
    if quickest == cheapest:
        return f"{quickest} has both the shortest wait and the lowest cost."
    return f"{quickest} has the shortest wait, and {cheapest} the lowest cost."


def _wait_in_hours(entry: Entry) -> float:
    if isinstance(entry, ListAnswer):
        return entry.weeks_of_referrals * HOURS["week"]
    result = entry.result.totals if isinstance(entry.result, PathwayResult) else entry.result
    return math.inf if result is None or grows_without_end(result) else result["mean_wait"] * HOURS[entry.scenario.unit]


def shortest_wait_sentence(entries: Sequence[Entry], quote: Callable[[str], str]) -> str:
    if len({isinstance(entry, ListAnswer) for entry in entries}) > 1:
        return "Weeks on a list and minutes in a clinic are different waits, so these are not ranked."
    quickest = min(entries, key=_wait_in_hours)
    if _wait_in_hours(quickest) == math.inf:
        return "None of these can keep up."
    return f"“{quote(quickest.scenario.name)}” has the shortest wait."
