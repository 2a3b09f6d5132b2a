"""Which scenario is quickest, and which cheapest."""

from collections.abc import Callable, Sequence

from .values import Compared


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
