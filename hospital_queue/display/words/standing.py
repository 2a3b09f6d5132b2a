"""How a clinic stands against its targets. Every page, the report and the command line say it the same way."""

from enum import Enum
from typing import NamedTuple

from ...model.results import Result
from ...model.targets import (
    SHARES_IN_TIME,
    WITHIN_CAPACITY,
    Limit,
    Targets,
    borderline,
    limits_a_wait,
    limits_of,
    missed,
    overloaded,
    shortfalls,
)
from ...scenario import OneStep, Wording
from .amounts import (
    amount,
    counted,
    duration,
    grows_without_end,
    is_rare,
    listed,
    lower,
    measured,
    percent,
    said,
    sentence,
)

_ALMOST_NOBODY = 1e-6
_MANY_LOST = 0.1  # trouble even if the target allows it


class Standing(Enum):
    MET = "Met"
    MISSED = "Missed"
    BORDERLINE = "Borderline"
    HOLLOW = "Does not count"  # the figure is within the target only because people are turned away


class Check(NamedTuple):
    """A target, and what the clinic gives."""

    promise: str
    actual: str
    standing: Standing

    @property
    def text(self) -> str:
        return f"Target: {lower(self.promise)} Now: {self.actual}."


def verdict(scenario: OneStep, result: Result) -> str:
    """How the clinic is doing, with any trouble first."""
    words, targets = scenario.words, scenario.targets
    subject, figures = f"This {words.kind.clinic}", f"{_waits(result, words)}, and {_losses(result, words)}"
    if "p_turnaround" in result:
        figures = (
            f"{results_in_time(scenario, result)}, and the average takes {said('mean_time_in_system', result, words)}"
        )
        figures += f". {sentence(_losses(result, words))[:-1]}" if result["p_lost"] >= _ALMOST_NOBODY else ""
    if overloaded(result):
        stations = counted(result["servers"], words.kind.stations)
        trouble = f"{subject} is overloaded: demand is {percent(result['load'])} of what {stations} can handle."
        return " ".join(filter(None, [trouble, _cramped(result, words), _backlog(result, words) or sentence(figures)]))
    if cramped := _cramped(result, words):
        return f"{cramped} {sentence(figures)}"
    if result["p_lost"] > min(max(targets.max_lost, _ALMOST_NOBODY), _MANY_LOST) and not is_rare(result["p_lost"]):
        losing = "loses" if result["patience"] else "turns away"
        trouble = f"{subject} {losing} {said('p_lost', result, words)} of its {words.kind.people.many}."
        return f"{trouble} {sentence(_waits(result, words))}"
    close = borderline(targets, result)
    misses = set(missed(targets, result)) - set(close)
    if any(limit.name == "wait_within" for limit in misses) and "p_turnaround" not in result:
        return f"{subject} misses its targets: {started_in_time(scenario, result)}. {sentence(figures)}"
    if misses:
        return f"{subject} misses its targets: {figures}."
    if scenario.has_a_rush:
        subject = f"At steady demand, {lower(subject)}"
    if close:
        return f"{subject} is borderline on its targets: {figures}."
    return f"{subject} meets its targets: {figures}." if limits_a_wait(targets) else sentence(figures)


def started_in_time(scenario: OneStep, result: Result) -> str:
    """The share who start within the target, as a clause."""
    within = duration(scenario.targets.wait_within or 0, scenario.unit)
    return f"{said('p_within', result, scenario.words)} start within {within}"


def results_in_time(scenario: OneStep, result: Result) -> str:
    """The share with a result within the target, as a clause."""
    within = duration(scenario.targets.turnaround_within or 0, scenario.unit)
    return f"{said('p_turnaround', result, scenario.words)} have a result within {within}"


def _waits(result: Result, words: Wording) -> str:
    if not result["mean_wait"]:
        return "there is no wait"
    return f"{words.kind.people.many} wait {said('mean_wait', result, words)} on average"


def _losses(result: Result, words: Wording) -> str:
    lost = result["p_lost"]
    who = "almost none" if lost < _ALMOST_NOBODY else said("p_lost", result, words)
    if is_rare(lost) and lost >= _ALMOST_NOBODY:
        return f"{who} is turned away" + (" or gives up" if result["patience"] else "")
    return f"{who} are turned away" + (" or give up" if result["patience"] else "")


def _backlog(result: Result, words: Wording) -> str:
    if not grows_without_end(result):
        return ""
    growth = amount("arrival_rate", float(f"{result['arrival_rate'] * (1 - 1 / result['load']):.2g}"), words)
    return f"Its backlog grows by {growth}, without end."


def _cramped(result: Result, words: Wording) -> str:
    """A group, or a batch, that is too large for the window. A batch is those waiting and at most one newcomer."""
    size, kind, group = result["batch_size"], words.kind, result["group_size"]
    if group > (most := result["window"] + result["servers"] * size) and group > 1:
        together = counted(round(group), kind.people)
        return f"A group of {together} can never fit: even with nobody else there, only {most:,} can start or wait."
    if size <= max(result["window"], result["min_batch"]) or group > 1:
        return ""
    room = counted(result["window"], kind.people)
    return f"A {kind.batches.one} of {size} can never fill: there is room for only {room} to wait."


def promise(limit: Limit, targets: Targets, words: Wording) -> str:
    """A target, as a clause."""
    if limit.measure == "p_within":
        return f"at least {percent(limit.value, 4)} start within {duration(targets.wait_within or 0, words.unit)}"
    if limit.measure == "p_turnaround":
        within = duration(targets.turnaround_within or 0, words.unit)
        return f"at least {percent(limit.value, 4)} have a result within {within}"
    if limit.measure == "mean_wait":
        return f"the average wait is at most {duration(limit.value, words.unit)}"
    if limit.measure == "overtime":
        return f"overtime averages at most {duration(limit.value, words.unit)}"
    return {
        "p_lost": f"at most {percent(limit.value, 4)} are turned away or give up",
        "utilization": f"{words.kind.stations.many} are at most {percent(limit.value, 4)} busy",
        "load": f"demand is within what the {words.kind.stations.many} can handle",
    }[limit.measure]


def _standing(limit: Limit, result: Result) -> Standing:
    if limit.excess(result) > 0:
        close = limit.too_close_to_call(result) and not overloaded(result)
        return Standing.BORDERLINE if close else Standing.MISSED
    if overloaded(result):
        return Standing.HOLLOW
    return Standing.BORDERLINE if limit.too_close_to_call(result) else Standing.MET


def _if_it_looks_met(limit: Limit, result: Result, words: Wording) -> str:
    """Say a miss that would be rounded to the target itself. Any other figure can speak for itself."""
    target = amount(limit.measure, limit.value, words)
    if _standing(limit, result) is Standing.MISSED and measured(limit.measure, result, words, mark="") == target:
        return f"just {'under' if limit.measure in SHARES_IN_TIME else 'over'} {target}"
    return ""


def _actual(limit: Limit, result: Result, words: Wording) -> str:
    figure = _if_it_looks_met(limit, result, words) or measured(limit.measure, result, words, interval=True)
    return figure + (", but only while overloaded" if _standing(limit, result) is Standing.HOLLOW else "")


def checks(scenario: OneStep, result: Result) -> list[Check]:
    """Each target, after overload if there is any, and how the result stands against it."""
    limits = ([WITHIN_CAPACITY] if overloaded(result) else []) + limits_of(scenario.targets, result)
    return [
        Check(
            sentence(promise(limit, scenario.targets, scenario.words)),
            _actual(limit, result, scenario.words),
            _standing(limit, result),
        )
        for limit in limits
        if not (limit.measure == "p_lost" and grows_without_end(result))
    ]


def falls_short(scenario: OneStep, result: Result) -> str:
    """What is wrong with an option, to follow "it"; empty if nothing is."""
    words, clauses = scenario.words, []
    for limit in shortfalls(scenario.targets, result):
        actual = _if_it_looks_met(limit, result, words) or said(limit.measure, result, words)
        if limit == WITHIN_CAPACITY:
            clauses.append(f"is overloaded, at {actual}")
        elif not grows_without_end(result):
            clauses.append(f"misses the target that {promise(limit, scenario.targets, words)} (it gives {actual})")
    return listed(clauses) if clauses else ""


def in_brief(scenario: OneStep, result: Result) -> str:
    """The same, short enough for a table's cell."""
    words, close = scenario.words, borderline(scenario.targets, result)
    clear = [limit for limit in missed(scenario.targets, result) if limit not in close]
    if grows_without_end(result):
        return "Overloaded"
    if overloaded(result):
        return f"Overloaded: {amount('p_lost', result['p_lost'], words, bare=True)} lost"
    if not clear and not close:
        return "Met"
    names = {
        "p_lost": f"{measured('p_lost', result, words, bare=True)} lost",
        "p_within": "wait target",
        "p_turnaround": "result target",
        "mean_wait": "average wait",
        "utilization": "too busy",
        "overtime": "overtime",
    }
    return f"{'Missed' if clear else 'Borderline'}: {', '.join(names[limit.measure] for limit in clear or close)}"
