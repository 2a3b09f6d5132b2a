"""Names for scenarios that the user has not named, from what sets each apart."""

import re
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ....display.words.amounts import amount, counted, lower
from ....model.clinic import INPUTS
from ....model.inputs import MAX_NAME
from ....scenario import OneStep, Scenario
from ....scenario.kept import unused_name, with_current
from .tables import settings

_AUTOMATIC = re.compile(rf"({Scenario.name}|Scenario \d+)( \(\d+\))?")
_MOST_NAMED = 2  # differences in one name
_OTHER_PARTS = {
    "diary": "diary",
    "day": "day",
    "targets": "targets",
    "costs": "prices",
    "speeds": "limits on speed",
}


def _setting(scenario: OneStep, name: str) -> str:
    value, words = getattr(scenario.clinic, name), scenario.words
    if name == "servers":
        return counted(value, words.kind.stations)
    return f"{lower(words[name].label)} {amount(name, value, words, bare=True)}"


def _inputs_that_differ(scenarios: Sequence[OneStep]) -> list[str]:
    """Stations come first. An input that splits the scenarios no further than the ones before it is left out."""
    clinics = [one.in_unit(scenarios[0].unit).clinic for one in scenarios]

    def groups(names: list[str]) -> int:
        return len({tuple(getattr(clinic, name) for name in names) for clinic in clinics})

    differing = [name for name in dict.fromkeys(("servers", *INPUTS)) if groups([name]) > 1]
    if len(differing) <= _MOST_NAMED:
        return differing
    chosen: list[str] = []
    for name in differing:
        chosen += [name] if groups([*chosen, name]) > groups(chosen) else []
    return chosen


def _one_step_differences(scenario: OneStep, scenarios: Sequence[OneStep]) -> list[str]:
    twin = next(one for one in scenarios if one.clinic == scenario.clinic)
    others = [f"other {said}" for part, said in _OTHER_PARTS.items() if getattr(scenario, part) != getattr(twin, part)]
    return [_setting(scenario, name) for name in _inputs_that_differ(scenarios)] + others


def _settings_that_differ(scenario: Scenario, scenarios: Sequence[Scenario]) -> list[str]:
    each, own = [settings(one) for one in scenarios], settings(scenario)
    differing = [label for label in own if len({given.get(label) for given in each}) > 1]
    return [f"{lower(label)}: {own[label].removesuffix('.')}" for label in differing[:_MOST_NAMED]]


def _description(scenario: Scenario, scenarios: Sequence[Scenario]) -> str:
    alike = [one for one in scenarios if (one.kind.key, one.kind.label) == (scenario.kind.key, scenario.kind.label)]
    parts, scenarios = [scenario.kind.label] if len(alike) < len(scenarios) else [], alike
    differences: dict[type, Any] = {OneStep: _one_step_differences, Scenario: _settings_that_differ}
    parts += scenario.pick(differences)(scenario, scenarios)
    while len(parts) > 1 and len(", ".join(parts)) > MAX_NAME:
        parts.pop()
    alone = f"current {scenario.kind.clinic}" if scenario.name == Scenario.name else scenario.name
    text = ", ".join(parts) or ("as first kept" if len(scenarios) > 1 else alone)
    return textwrap.shorten(text[0].upper() + text[1:], MAX_NAME, placeholder="…")


def side_by_side(current: Scenario, kept: Sequence[Scenario]) -> list[Any]:
    """The kept scenarios, and then the current one unless it is among them. Each has a distinct, telling name."""
    scenarios: list[Any] = with_current(current, kept)
    named = [one for one in scenarios if not _AUTOMATIC.fullmatch(one.name)]
    result = []
    for one in scenarios:
        if _AUTOMATIC.fullmatch(one.name):
            named.append(replace(one, name=unused_name(_description(one, scenarios), named)))
            result.append(named[-1])
        else:
            result.append(one)
    return result


def name_of(current: Scenario, kept: Sequence[Scenario]) -> str:
    """What the comparison calls the current scenario, unless the user has named it."""
    if not _AUTOMATIC.fullmatch(current.name):
        return current.name
    return next(one.name for one in side_by_side(current, kept) if replace(one, name=current.name) == current)
