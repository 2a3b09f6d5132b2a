"""Short sentences about a clinic's results, and what they assume."""

from collections.abc import Callable, Sequence

from ...answers.values import Compared
from ...model.results import Result, ResultTable
from ...scenario import Wording
from .amounts import grows_without_end, measured, percent, said, sentence

_ROUNDING = 1e-9
_FINEST = 0.001  # no more precision than this is claimed

ESTIMATE = "Estimated by simulation, because there is no quick exact answer for this clinic."
UNSETTLED = "The queue changes too slowly for the simulation to settle, so the intervals may be too narrow."
POOLING_ASSUMPTIONS = (
    "Patients are taken to be independent, and a positive sample is found as easily in a large pool as in a small "
    "one (no dilution). If positives cluster, as in households, use the share of pools that you really retest as the "
    "secondary test share instead."
)


def estimate_note(result: Result) -> str:
    """That a result was simulated, and how closely its average wait is known; empty for an exact one."""
    if result.exact:
        return ""
    wait, width = result["mean_wait"], result.half_width["mean_wait"]
    endless = grows_without_end(result)
    reached = (
        f"The average wait is known to ±{percent(max(width / wait, _FINEST), 2)}; "
        if wait and width and not endless
        else ""
    )
    return f"{ESTIMATE} {sentence(reached + '± gives a 95% interval')}" + (
        "" if result.settled or endless else f" {UNSETTLED}"
    )


def range_sentence(table: ResultTable, measure: str, words: Wording) -> str:
    """The lowest and highest values of a chart."""
    low, high = (
        measured(measure, table.at(index), words) for index in (table[measure].argmin(), table[measure].argmax())
    )
    return f"{words[measure].label}: " + (
        f"{low} throughout." if low == high else f"from {low} to {high} over this range."
    )


def spread_sentence(result: Result, words: Wording) -> str:
    """How many start at once, and how long the unlucky wait."""
    at_once = (
        f"{'' if result.exact else 'about '}{percent(1 - result['p_wait'])} of {words.kind.people.many} start at once"
    )
    return sentence(at_once + (f", and 9 in 10 within {said('wait_q90', result, words)}" if result["wait_q90"] else ""))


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


def agreement(now: Result, run: Result) -> dict[str, bool]:
    """Whether each simulated measure's interval reaches the other result."""
    names: tuple[str, ...] = (
        "mean_wait",
        "wait_q90",
        "mean_queue",
        "p_lost",
        "p_wait",
        "utilization",
        "mean_time_in_system",
        "mean_batch",
        "tests_per_patient",
        "finish",
        "overtime",
        "p_overtime",
    )
    names = tuple(name for name in names if name in run)
    reach = {name: run.half_width[name] + now.half_width.get(name, 0) for name in names}
    return {name: abs(now[name] - run[name]) <= reach[name] + _ROUNDING * now[name] for name in names}


def agreement_sentence(now: Result, run: Result) -> str:
    """On how many measures a simulation agrees with the clinic's result."""
    agreed = agreement(now, run)
    subject = (
        "The simulation agrees with the exact answer"
        if now.exact
        else "This clinic has no quick exact answer. Two simulations agree"
    )
    return f"{subject} on {sum(agreed.values())} of {len(agreed)} measures."
