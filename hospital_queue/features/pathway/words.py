"""What a clinic of several steps is taken to be. The sentences hold the user's names, so a page must escape them."""

from ...display.words.amounts import duration, joined, listed, number, sentence
from ...display.words.estimates import UNSETTLED
from ...scenario import SeveralSteps
from ..service.wording import noun, patients
from .values import StepsAnswer

_LEAVERS = "They miss a target for that step, or for being done, and are left out of one for a later step."


def hours(scenario: SeveralSteps) -> str:
    return "round the clock" if scenario.never_closes else f"from {scenario.opens} to {scenario.closes}"


def method(now: StepsAnswer) -> str:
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
