"""Lists of kept scenarios, in which every name is distinct."""

from collections.abc import Sequence
from dataclasses import replace

from ..model.inputs import MAX_NAME
from .definition import Scenario
from .files import MAX_KEPT


def with_current(current: Scenario, kept: Sequence[Scenario]) -> list[Scenario]:
    """The kept scenarios, and then the current one unless that is among them. Names are distinct."""
    if any(replace(scenario, name=current.name) == current for scenario in kept):
        return list(kept)
    return [*kept, replace(current, name=unused_name(Scenario.name, kept))]


def merged(ours: Sequence[Scenario], theirs: Sequence[Scenario]) -> list[Scenario]:
    """Both lists. A different scenario under a name that is taken gets a number, the first time that it is added."""
    result = list(ours)
    for scenario in theirs:
        names = _names_for(scenario.name, result)
        if not any(one.name in names and replace(one, name=scenario.name) == scenario for one in result):
            result.append(replace(scenario, name=unused_name(scenario.name, result)))
    return result


def _names_for(name: str, scenarios: Sequence[Scenario]) -> list[str]:
    """The name, and numbered forms of it: every one that is taken, and at least one that is not."""
    last = max(len(scenarios), MAX_KEPT) + 2
    return [name, *(f"{name[: MAX_NAME - 6]} ({number})" for number in range(2, last + 1))]


def unused_name(name: str, scenarios: Sequence[Scenario]) -> str:
    taken = {scenario.name for scenario in scenarios}
    return next(candidate for candidate in _names_for(name, scenarios) if candidate not in taken)
