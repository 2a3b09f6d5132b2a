"""The clinic of several steps that a log describes."""

from dataclasses import replace
from typing import Any

from ...model.pathway.definition import MAX_COUNT, PatientType
from ...records.estimating.demand import typical_day
from ...records.estimating.findings import Findings, StepFound
from ...scenario import HOURS, Scenario, SeveralSteps
from ...scenario.resources import Resource
from ...scenario.step_table import STEADY, StepRow
from ...scenario.units import clock_text, from_minutes
from ..service.advice import answer

_DOOR = StepRow(name="coming in", mean_time=from_minutes(0.01, "hour"), cv=0)
"""The table needs a step that everybody has."""

_UNKNOWN_MINUTES, _MOST_CV = 1, 10


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _row(step: StepFound) -> StepRow:
    place, minutes = step.place, _rounded(step.minutes or _UNKNOWN_MINUTES)
    return StepRow(
        name=step.name, staff=step.team.name, mean_time=from_minutes(minutes, "hour"),
        cv=STEADY if step.cv is None else min(round(step.cv, 2), _MOST_CV),
        share=round(place.chance, 3), only_after=place.only_after, only_for=place.only_for,
        back_to=place.back_to, back_share=round(place.back_share, 3),
    )  # fmt: skip


def _rows(found: Findings) -> tuple[StepRow, ...]:
    rows = tuple(map(_row, found.steps))
    for_all = [row.only_for for row in rows if row.share == 1 and not row.only_after]
    return rows if None in for_all or (found.types and set(found.types) <= set(for_all)) else (_DOOR, *rows)


def _day(found: Findings) -> dict[str, Any]:
    if found.profile is None:
        return {}
    opens, per_hour, flat = typical_day(found.profile)
    closes = None if len(per_hour) == HOURS["day"] else clock_text(60 * (opens + len(per_hour)))
    return {
        "opens": clock_text(60 * opens),
        "closes": closes,
        "busyness": None if flat else list(map(_rounded, per_hour)),
    }


def is_complete(found: Findings) -> bool:
    return "arrival_rate" in found.estimates and all(step.minutes for step in found.steps)


def as_found(found: Findings) -> SeveralSteps:
    """Unless the log `is_complete`, some of its numbers only hold places."""
    teams = {step.team.name: step.team for step in found.steps}
    rate = found.estimates.get("arrival_rate")
    return SeveralSteps(
        arrival_rate=_rounded(rate.value) if rate else SeveralSteps.arrival_rate,
        steps=_rows(found),
        resources=tuple(
            Resource(name=name, count=min(team.servers or team.most_at_once or 1, MAX_COUNT))
            for name, team in teams.items()
            if name
        ),
        types=tuple(PatientType(name=name, share=share) for name, share in found.types.items()),
        **_day(found),
    )


def proposed(scenario: Scenario, found: Findings) -> SeveralSteps:
    """With whatever the user's own clinic says of the same names: its prices, its targets and who goes first."""
    new = as_found(found)
    if not isinstance(scenario, SeveralSteps) or scenario.illustrative:
        return new
    own, steps, kinds = scenario.in_unit(new.unit), {None, *new.pathway.step_names}, {None, *found.types}
    prices, priorities = {one.name: one.price for one in own.resources}, {one.name: one.priority for one in own.types}
    return replace(
        new,
        resources=tuple(replace(one, price=prices.get(one.name, 0)) for one in new.resources),
        types=tuple(replace(one, priority=priorities.get(one.name, 0)) for one in new.types),
        targets=tuple(one for one in own.targets if one.step in steps and one.type in kinds),
        sorted_at=own.sorted_at if own.sorted_at in steps and new.types else None,
    )


def model_waits(scenario: Scenario, found: Findings) -> dict[str, float]:
    """In minutes, at those of the log's steps that the user's clinic has."""
    if not isinstance(scenario, SeveralSteps) or not {step.name for step in found.steps} & set(
        scenario.pathway.step_names
    ):
        return {}
    result = answer(scenario).result
    return {} if result is None else (60 * HOURS[scenario.unit] * result.steps["mean_wait"]).to_dict()
