"""The cards that sum a clinic up."""

from ...display.words.amounts import duration
from ...model.results import Result
from ...scenario import OneStep

_HARDLY_ANY = 1e-6
_A_POINT = 0.01


def _how_busy(scenario: OneStep, now: Result) -> str:
    """Empty where it would only repeat the load, as it does with no batches and few turned away."""
    differs = abs(now["utilization"] - now["load"]) > _A_POINT
    return f"{scenario.kind.stations.many} {now['utilization']:.0%} busy" if differs else ""


def cards(scenario: OneStep, now: Result) -> dict[str, str]:
    """The measures to show, each with a note to go under it."""
    targets, load = scenario.targets, {"load": _how_busy(scenario, now)}
    if targets.turnaround_within is not None:
        in_time = {"p_turnaround": f"within {duration(targets.turnaround_within, scenario.unit)}"}
        others = ["turnaround_q90", "mean_wait", *(["p_lost"] if now["p_lost"] > _HARDLY_ANY else [])]
        return in_time | {"mean_time_in_system": "on average"} | dict.fromkeys(others, "") | load
    in_time = {"wait_q90": ""}
    if targets.wait_within is not None and not scenario.kind.technical:
        in_time = {"p_within": f"within {duration(targets.wait_within, scenario.unit)}"}
    others = ["mean_queue", "p_block", *(["p_leave"] if scenario.clinic.patience else [])]
    return {"mean_wait": ""} | in_time | dict.fromkeys(others, "") | load
