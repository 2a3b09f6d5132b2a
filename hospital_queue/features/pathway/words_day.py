"""The day and the rotas of a clinic of several steps, in sentences."""

from ...display.words.amounts import (
    clock,
    counted,
    joined,
    listed,
    money,
    number,
)
from ...display.words.estimates import CUT_SHORT
from ...scenario import HOURS, SeveralSteps
from ...scenario.day_plan import EARLIEST_CHANGE, LATEST_CHANGE
from ...scenario.wording import Noun
from ..service.wording import noun
from ..service.words import verdict
from .values import StepsAnswer, SuggestedRota

_HARDLY_A_QUEUE = 0.5  # patients
_KEEPS_THE_AVERAGE = "No target covers all patients, so this rota also keeps the average wait near today's."
_A_PEAK = 1.25  # times the day's average queue


def clock_at(scenario: SeveralSteps, time: float) -> str:
    return clock(scenario.opening_hour + time * HOURS[scenario.unit])


def day_sentence(now: StepsAnswer) -> str:
    """Where and when the queue is longest."""
    if now.result is None or (timeline := now.result.timeline) is None:
        return verdict(now)
    step, scenario = timeline.max().idxmax(), now.scenario
    peak, queue = timeline[step].max(), timeline[step]
    size = counted(max(round(peak), 1), scenario.kind.people)
    if peak < _HARDLY_A_QUEUE:
        text = "There is hardly a queue all day."
    elif peak < _A_PEAK * queue.mean():
        text = f"The longest queue is for “{step}”, at about {size} for most of the day."
    else:
        text = (
            f"The longest queue is for “{step}”, and peaks near {clock_at(scenario, queue.idxmax())} at about {size}."
        )
    return text


def rota_sentence(now: StepsAnswer, resource: str) -> str:
    scenario = now.scenario
    staffed, paid = scenario.resource(resource), scenario.paid_hours(resource)
    shifts = counted(len(staffed.shifts or ()), Noun("shift", "shifts"))
    cost = f", costing {money(paid * staffed.price / HOURS[scenario.unit])}" if staffed.price else ""
    return f"The rota for {noun(resource).many} has {shifts}, of {number(paid, 4)} hours in all{cost}."


def rota_notes(found: SuggestedRota, before: SeveralSteps) -> str:
    added = [number(length) for length in found.answer.scenario.rules.lengths if length not in before.rules.lengths]
    return joined(
        f"You now pay for {number(before.paid_hours(found.resource), 4)} hours.",
        "This rota covers its breaks, meets your targets over the day, and leaves no hour far worse than the rest.",
        "" if before.has_a_target_for_all else _KEEPS_THE_AVERAGE,
        f"It also uses shifts of {listed(added)} hours, or the day could not be covered." if added else "",
        f"No shift starts or ends between {clock(LATEST_CHANGE)} and {clock(EARLIEST_CHANGE)}."
        if found.sociable
        else "",
        CUT_SHORT if found.cut_short else "",
    )
