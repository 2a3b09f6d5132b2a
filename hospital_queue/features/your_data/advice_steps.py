"""The clinic of several steps that a log describes."""

from dataclasses import replace
from typing import Any

from ...model.pathway.definition import MAX_COUNT, PatientType
from ...records.estimating.demand import typical_day
from ...records.estimating.findings import Findings, StepFound
from ...scenario import Scenario, Service
from ...scenario.service.days import Day
from ...scenario.service.hours import ALL_DAY, DAY, MINUTES_AN_HOUR, Hours, Profile, clock_of
from ...scenario.service.resources import Resource
from ...scenario.service.spread import MOST_CV, USUAL_CV
from ...scenario.service.steps import StepRow
from ...scenario.units import from_minutes, tidied
from ..service.advice import answer

_DOOR = StepRow(name="coming in", mean_time=from_minutes(0.01, "hour"), cv=0)
"""The table needs a step that everybody has."""

_UNKNOWN_MINUTES = _UNKNOWN_RATE = 1


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def _row(step: StepFound) -> StepRow:
    place, minutes = step.place, _rounded(step.minutes or _UNKNOWN_MINUTES)
    return StepRow(
        name=step.name, staff=step.team.name, mean_time=from_minutes(minutes, "hour"),
        cv=USUAL_CV if step.cv is None else min(round(step.cv, 2), MOST_CV),
        share=round(place.chance, 3), only_after=place.only_after, only_for=place.only_for,
        back_to=place.back_to, back_share=round(place.back_share, 3),
    )  # fmt: skip


def _rows(found: Findings) -> tuple[StepRow, ...]:
    rows = tuple(map(_row, found.steps))
    for_all = [row.only_for for row in rows if row.share == 1 and not row.only_after]
    return rows if None in for_all or (found.types and set(found.types) <= set(for_all)) else (_DOOR, *rows)


def is_complete(found: Findings) -> bool:
    return "arrival_rate" in found.estimates and all(step.minutes for step in found.steps)


def _day(found: Findings) -> Day:
    rate = _rounded(found.estimates["arrival_rate"].value) if "arrival_rate" in found.estimates else _UNKNOWN_RATE
    if found.profile is None:
        return Day(at_random=tidied(DAY * rate))
    opens, per_hour, flat = typical_day(found.profile)
    hours = ALL_DAY if len(per_hour) == DAY else Hours(start=clock_of(opens), end=clock_of(opens + len(per_hour)))
    shape = None if flat else Profile(start=clock_of(opens), values=list(map(_rounded, per_hour)))
    return Day(hours=hours, at_random=tidied(hours.length * rate), shape=shape)


def as_found(found: Findings) -> Service:
    """Unless the log `is_complete`, some of its numbers only hold places."""
    teams = {step.team.name: step.team for step in found.steps}
    return Service(
        days=(_day(found),),
        steps=_rows(found),
        resources=tuple(
            Resource(name=name, count=min(team.servers or team.most_at_once or 1, MAX_COUNT))
            for name, team in teams.items()
            if name
        ),
        types=tuple(PatientType(name=name, share=share) for name, share in found.types.items()),
    )


def proposed(own: Scenario, found: Findings) -> Service:
    """With the user's words, and what their service says of the same names: prices, targets and who goes first."""
    new = as_found(found)
    if not isinstance(own, Service) or own.illustrative:
        return new
    steps, kinds = {None, *new.pathway.step_names}, {None, *found.types}
    priced = {one.name: {"price": one.price, "priced_by": one.priced_by} for one in own.resources}
    priorities = {one.name: one.priority for one in own.types}
    return replace(
        new,
        nouns=own.nouns,
        carries_over=own.carries_over,
        prices=own.prices,
        resources=tuple(replace(one, **dict[str, Any](priced.get(one.name, {}))) for one in new.resources),
        types=tuple(replace(one, priority=priorities.get(one.name, 0)) for one in new.types),
        targets=tuple(one for one in own.targets if one.step in steps and one.type in kinds),
        sorted_at=own.sorted_at if own.sorted_at in steps and new.types else None,
    )


def model_waits(own: Scenario, found: Findings) -> dict[str, float]:
    """In minutes, at those of the log's steps that the user's service has."""
    if not isinstance(own, Service) or not {step.name for step in found.steps} & set(own.pathway.step_names):
        return {}
    result = answer(own).result
    return {} if result is None else (MINUTES_AN_HOUR * result.steps["mean_wait"]).to_dict()
