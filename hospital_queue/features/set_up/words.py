"""What is said of a clinic that was set up without its stations."""

from ...display.words.amounts import counted
from ...model.targets import limits_a_wait
from ...scenario import OneStep


def stations_found(scenario: OneStep, meets_targets: bool) -> str:
    stations = counted(scenario.clinic.servers, scenario.kind.stations)
    if not meets_targets:
        return f"No number of {scenario.kind.stations.many} was found that meets your targets. This shows {stations}."
    if limits_a_wait(scenario.targets):
        return f"You need {stations} to meet your targets. The figures below are for that number."
    return f"You need {stations} just to keep up, and the figures below are for that. A target may need more."
