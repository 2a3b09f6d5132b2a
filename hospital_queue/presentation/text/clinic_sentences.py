"""A clinic's results as sentences. Every page, the report and the command line say them the same way."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...answers.values import Compared
from ...model.results import Result, ResultTable
from ...planning.targets import Limit, Targets, limits_of, missed
from ...scenario import Scenario
from ...scenario.quantities import QUANTITIES
from .amounts import duration, is_rare, measured, percent, sentence, share

_ALMOST_NOBODY = 1e-6
_ROUNDING = 1e-9

ESTIMATE = "Estimated by simulation, because there is no quick exact answer for this clinic."
UNSETTLED = "The queue changes too slowly for the simulation to settle, so the intervals may be too narrow."
ASSUMPTIONS = (
    "Patients arrive at random, at a steady average rate, and are taken in order of arrival.",
    "A free station takes everybody waiting, up to the batch size, once the smallest batch has gathered. "
    "Nobody joins a batch that has started.",
    "A patient who cannot start and finds the booking window full is turned away, and does not come back.",
    "A batch that needs the secondary test stays on the same station. A test takes as long for one patient as for a "
    "full batch.",
    "Test times vary at random around their average: a lot, unless you say that they are steadier.",
    "Results are long-run averages. A clinic that opens empty or has a rush can differ: see The day.",
)
POOLING_ASSUMPTIONS = (
    "Patients are taken to be independent, and a positive sample is found as easily in a large pool as in a small "
    "one (no dilution). If positives cluster, as in households, use the share of pools that you really retest as the "
    "secondary test share instead."
)


def about(row: Result) -> str:
    """The word that goes before an estimate."""
    return "" if row.exact else "about "


def verdict(scenario: Scenario, row: Result) -> str:
    """How the clinic is doing, in one sentence."""
    unit, failing = scenario.unit, missed(scenario.targets, row)
    state = "is overloaded" if row["load"] >= 1 else "misses its targets" if failing else "meets its targets"
    waits = (
        f"patients wait {about(row)}{duration(row['mean_wait'], unit)} on average"
        if row["mean_wait"]
        else "nobody waits"
    )
    lost = "almost nobody" if row["p_lost"] < _ALMOST_NOBODY else about(row) + share(row["p_lost"])
    verb = "is" if row["p_lost"] < _ALMOST_NOBODY or is_rare(row["p_lost"]) else "are"
    fate = f"{verb} turned away" + (f" or give{'' if verb == 'are' else 's'} up" if scenario.clinic.patience else "")
    return f"This clinic {state}: {waits}, and {lost} {fate}."


def promise(limit: Limit, targets: Targets, unit: str) -> str:
    """A target, as a clause."""
    if limit.measure == "p_within":
        return f"at least {percent(limit.value, 4)} start within {duration(targets.wait_within or 0, unit)}"
    return {
        "p_lost": f"at most {percent(limit.value, 4)} are lost",
        "mean_wait": f"the average wait is at most {duration(limit.value, unit)}",
        "utilization": f"stations are at most {percent(limit.value, 4)} busy",
    }[limit.measure]


class Check(NamedTuple):
    """A target, and what the clinic gives."""

    promise: str
    actual: str
    met: bool


def checks(scenario: Scenario, row: Result) -> list[Check]:
    """Each target, and how the result stands against it."""
    return [
        Check(
            sentence(promise(limit, scenario.targets, scenario.unit))[:-1],
            measured(limit.measure, row, scenario.unit, interval=True),
            bool(limit.excess(row) <= 0),
        )
        for limit in limits_of(scenario.targets)
    ]


def range_sentence(table: ResultTable, measure: str, unit: str) -> str:
    """The lowest and highest values of a chart."""
    low, high = (
        measured(measure, table.at(index), unit) for index in (table[measure].argmin(), table[measure].argmax())
    )
    return f"{QUANTITIES[measure].label}: " + (
        f"{low} throughout." if low == high else f"from {low} to {high} over this range."
    )


def spread_sentence(row: Result, unit: str) -> str:
    """How many start at once, and how long the unlucky wait."""
    at_once = f"{about(row)}{percent(1 - row['p_wait'])} of patients start at once"
    return sentence(
        at_once + (f", and 9 in 10 within {about(row)}{duration(row['wait_q90'], unit)}" if row["wait_q90"] else "")
    )


def comparison_sentence(compared: Sequence[Compared], quote: Callable[[str], str]) -> str:
    """Which scenario is quickest, and which cheapest. `quote` makes a name safe to show."""

    def lowest(name: str) -> str:
        return f"“{quote(min(compared, key=lambda one: one.result[name]).scenario.name)}”"

    quickest, cheapest = lowest("mean_wait"), lowest("cost")
    if quickest == cheapest:
        return f"{quickest} has both the shortest wait and the lowest cost."
    return f"{quickest} has the shortest wait, and {cheapest} the lowest cost."


def agreement(now: Result, run: Result) -> dict[str, bool]:
    """Whether each simulated measure's interval reaches the other result."""
    names = (
        "mean_wait",
        "wait_q90",
        "mean_queue",
        "p_lost",
        "p_wait",
        "utilization",
        "mean_time_in_system",
        "mean_batch",
        "tests_per_patient",
    )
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
