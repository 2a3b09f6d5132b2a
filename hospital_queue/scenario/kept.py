"""Lists of kept scenarios, in which every name is distinct."""

from collections.abc import Sequence
from dataclasses import replace

from .definition import MAX_NAME, Scenario


def with_current(current: Scenario, kept: Sequence[Scenario]) -> list[Scenario]:
    """The kept scenarios, and then the current one unless that is among them. Names are distinct."""
    if any(replace(scenario, name=current.name) == current for scenario in kept):
        return list(kept)
    return [*kept, replace(current, name=_unused(Scenario.name, kept))]


def merged(ours: Sequence[Scenario], theirs: Sequence[Scenario]) -> list[Scenario]:
    """Both lists, each scenario once. A different scenario under a name that is taken gets a number."""
    result = list(ours)
    for scenario in theirs:
        if scenario not in result:
            result.append(replace(scenario, name=_unused(scenario.name, result)))
    return result


def _unused(name: str, scenarios: Sequence[Scenario]) -> str:
    taken = {scenario.name for scenario in scenarios}
    numbered = (f"{name[: MAX_NAME - 6]} ({k})" for k in range(2, len(taken) + 3))
    return next(candidate for candidate in (name, *numbered) if candidate not in taken)
