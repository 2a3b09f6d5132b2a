"""What is said of a clinic that was set up without its stations."""

from collections.abc import Sequence

from ...display.words.amounts import counted, listed
from ...model.targets import limits_a_wait
from ...scenario import OneStep
from ..service.values import Answer
from ..service.wording import resource_noun


def stations_found(scenario: OneStep, meets_targets: bool) -> str:
    name = scenario.words.kind.stations
    stations = counted(scenario.clinic.servers, name)
    if not meets_targets:
        return f"No number of {name.many} was found that meets your targets. This shows {stations}."
    if limits_a_wait(scenario.targets):
        diary = " with today's diary" if scenario.diary else ""
        return f"You need {stations} to meet your targets{diary}. The figures below are for that number."
    return f"You need {stations} just to keep up, and the figures below are for that. A target may need more."


def counts_found(found: Answer, names: Sequence[str]) -> str:
    """The same, for a service."""
    counts = listed([counted(found.scenario.counts[name], resource_noun(found.scenario, name)) for name in names])
    if not found.scenario.targets:
        return f"This shows {counts}, the fewest that might keep up. A target may need more."
    if not found.meets_targets:
        return f"No numbers were found that meet your targets. This shows {counts}."
    return f"You need {counts} to meet your targets. The figures below are for that."
