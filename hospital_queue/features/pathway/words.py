"""A clinic of several steps, in sentences. They hold the user's own names, so a page must escape them."""

import math

from ...display.words.amounts import (
    duration,
    joined,
    least_likely,
    listed,
    most_likely_share,
    number,
    percent,
    sentence,
)
from ...display.words.estimates import UNSETTLED
from ...display.words.standing import Check, Standing
from ...model.pathway.results import Attained, PathwayResult
from ...scenario import HOURS, SeveralSteps
from ...scenario.units import to_minutes
from .values import Answer, Assessed, Lever
from .wording import capital, noun, patients, promise

GROWS = "keeps growing"
_LEAVERS = "They miss a target for that step, or for being done, and are left out of one for a later step."
_ONE_MINUTE = HOURS["minute"]
_FINEST, _FEW_MINUTES = 1 / 6, 3  # minutes: a time under the second is rounded to the first
_MANY_STEPS = 20  # a longer one is rounded to 1, 10 or 100 minutes, so as to be at least this many of them
_ONE_POINT, _NEARLY_ALL = 0.01, 0.999


def about(time: float, unit: str, mark: str = "≈") -> str:
    """A simulated time, no more finely than a manager would say it."""
    minutes = to_minutes(time, unit)
    if minutes < _FINEST:
        return "under 10 s" if minutes else "none"
    step = _FINEST if minutes < _FEW_MINUTES else 10.0 ** max(math.floor(math.log10(minutes / _MANY_STEPS)), 0)
    return f"{mark} {duration(round(minutes / step) * step, 'minute')}"


def time_in(result: PathwayResult, time: float, unit: str, mark: str = "≈") -> str:
    """Say one of this result's times. A run that has not settled shows only the least that it can be."""
    if result.settled or to_minutes(time, unit) < _FINEST:
        return about(time, unit, mark)
    uncertainty = result.half_width["mean_wait"] / (result.mean_wait or 1)
    return about(least_likely(time, uncertainty * time), unit, "at least")


def share_in_time(one: Attained, mark: str = "≈") -> str:
    """In whole per cent, unless that would hide which side of its target it is on."""
    if not one.settled:
        return most_likely_share(one.share, one.half_width)
    if one.share > _NEARLY_ALL:
        return "over 99.9%"
    is_close = abs(one.margin) < _ONE_POINT or one.share > 1 - _ONE_POINT
    return f"{mark} {one.share:.{int(is_close)}%}"


def standing(one: Attained) -> Standing:
    """A run that has not settled can show that a target is missed, but not that it is met."""
    if one.is_borderline or (one.is_met and not one.settled):
        return Standing.BORDERLINE
    return Standing.MET if one.is_met else Standing.MISSED


def checks(now: Answer) -> list[Check]:
    scenario = now.scenario
    promises = [sentence(promise(target, scenario.unit)) for target in scenario.targets]
    if now.result is None:
        return [Check(text, f"the queue {GROWS}", Standing.MISSED) for text in promises]
    pairs = zip(promises, now.attained, strict=True)
    return [Check(text, share_in_time(one, "about"), standing(one)) for text, one in pairs]


def worst_standing(now: Assessed) -> str | None:
    """None if there are no targets."""
    standings = set(map(standing, now.attained))
    worst_first = (Standing.MISSED, Standing.BORDERLINE, Standing.MET)
    return next((one.value for one in worst_first if one in standings), None)


def in_brief(now: Answer) -> str:
    """How the clinic stands against its targets, for a table's cell."""
    return "Overloaded" if now.result is None else worst_standing(now) or "None set"


def _tightest(now: Answer) -> str:
    scenario, worst = now.scenario, now.bottleneck
    if now.overloads:
        first, *others = now.overloads
        who = capital(listed([noun(one.resource).many for one in now.overloads]))
        load = f"demand is {'up to ' if others else ''}{percent(first.load)} of what they can do"
        return f"{who} cannot keep up: {load}{'' if now.result else f', so the queue {GROWS}'}."
    if now.result is None or worst is None or to_minutes(worst.wait, scenario.unit) < _FINEST:
        return "Hardly anybody has to wait."
    wait = time_in(now.result, worst.wait, scenario.unit, "about")
    return f"{capital(noun(worst.resource).many)} are tightest: {patients(worst.type)} wait {wait} for “{worst.step}”."


def _against_the_targets(now: Answer) -> str:
    if (worst := now.worst) is None:
        return ""
    if worst_standing(now) == Standing.MET.value and len(now.attained) > 1:
        return "The clinic meets all its targets."
    verb = {Standing.MET: "meets", Standing.MISSED: "misses", Standing.BORDERLINE: "is borderline on"}[standing(worst)]
    return f"The clinic {verb} its target that {promise(worst.target, now.scenario.unit)}."


def verdict(now: Answer) -> str:
    leave = now.result.p_leave if now.result else 0
    leaving = f"About {percent(leave)} of patients give up." if leave >= _ONE_POINT else ""
    return joined(_tightest(now), leaving, _against_the_targets(now))


def hours(scenario: SeveralSteps) -> str:
    return "round the clock" if scenario.never_closes else f"from {scenario.opens} to {scenario.closes}"


def method(now: Answer) -> str:
    """How the figures were made, and what they take the demand to be."""
    scenario = now.scenario
    pace = "as in your table by the hour" if scenario.busyness else "at an even pace"
    demand = f"{number(scenario.daily_people)} patients a day come {hours(scenario)}, {pace}, without appointments."
    if now.result is None:
        return demand
    simulated = f"Estimated by simulating {now.result.patients:,} patients"
    if not now.result.settled:
        return joined(demand, f"{simulated}.", UNSETTLED)
    width = duration(now.result.half_width["mean_wait"], scenario.unit)
    return joined(demand, f"{simulated}: the average wait is known to within {width}.")


def lever_name(lever: Lever) -> str:
    if lever.what == "demand":
        return "Patients an hour"
    return f"Number of {noun(lever.name).many}" if lever.what == "count" else f"Minutes for “{lever.name}”"


def lever_value(lever: Lever, scenario: SeveralSteps) -> float:
    """In the unit that `lever_name` gives."""
    in_hours = HOURS[scenario.unit]
    return lever.value(scenario) * {"demand": 1 / in_hours, "count": 1, "time": in_hours / _ONE_MINUTE}[lever.what]


def sweep_sentence(lever: Lever, answers: list[Answer]) -> str:
    """How far the lever can go, among the values tried."""
    has_targets = bool(answers[0].scenario.targets)
    good = [one for one in answers if (in_brief(one) == Standing.MET.value if has_targets else not one.overloads)]
    does, name = "meets its targets" if has_targets else "keeps up", lever_name(lever)
    if not good:
        return f"{name}: the clinic {does} at none of the values tried."
    if len(good) == len(answers):
        return f"{name}: the clinic {does} at every value tried."
    edge, side = (good[0], "or more") if lever.what == "count" else (good[-1], "or fewer")
    return f"{name}: of the values tried, the clinic {does} at {number(lever_value(lever, edge.scenario))} {side}."


def assumptions(scenario: SeveralSteps) -> list[str]:
    shared = [noun(one.name).many for one in scenario.resources if scenario.pathway.uses(one.name).sum() > 1]
    first = [
        patients(kind.name) for kind in scenario.types if kind.priority > min(one.priority for one in scenario.types)
    ]
    when = f" once they have had “{scenario.sorted_at}”" if scenario.sorted_at else " at every step"
    impatient = [f"{duration(row.patience, scenario.unit)} for “{row.name}”" for row in scenario.steps if row.patience]
    lines = [
        f"Patients come one at a time, at random, {hours(scenario)}. Nobody is turned away.",
        "Each patient's need for a step, and the time that it takes, are independent of their other steps.",
        "Patients are seen in the order in which they joined a step's queue, and nobody is interrupted.",
        sentence(f"{listed(first)} go first{when}") if first else "",
        sentence(f"{listed(shared)} serve several steps, and take whoever is first among them") if shared else "",
        "A patient has their place before they wait for staff, and keeps it while their next step needs the same."
        if any(row.place for row in scenario.steps) else "",
        f"Patients give up after waiting about {listed(impatient)}. {_LEAVERS}" if impatient else "",
        "Staff lose no time between patients, and take no breaks unless The day gives them some.",
        "The figures are for the day that the clinic settles into, with its queues carried over from the day before."
        if scenario.never_closes
        else "Each day starts empty. Those on duty at closing stay until everybody has left, which is not priced.",
    ]  # fmt: skip
    return [line for line in lines if line]
