"""A user's own service, brought up to date from a file. Whatever the file cannot tell stays as they said it."""

import math
from dataclasses import replace

from ...records.estimating.findings import Findings
from ...scenario import Scenario, Service
from ...scenario.service.days import Day, week_of
from ...scenario.service.resources import Resource
from ...scenario.service.steps import StepRow
from .advice_service import the_one_step
from .values import Missing, Proposal

_THE_SAME = 1e-3
_OF_A_ROUTE = ("share", "only_after", "instead_of", "only_for", "back_to", "back_share")
_OF_A_RUN = ("batch_size", "waits_to_fill", "min_batch", "timer")
_OF_A_SECOND_TEST = ("extra_share", "extra_time", "extra_cv")


def shows_no_step(new: Proposal, found: Findings) -> bool:
    return not found.steps and bool(new.missing.times) and not new.service.steps[0].pools


def same_steps(own: Service, new: Service) -> dict[str, str] | None:
    """Return the user's name for each of the file's steps. None unless the user has them all."""
    if len(new.steps) == 1 and (main := the_one_step(own, new.steps[0].name, new.kind.gives_results)):
        return {new.steps[0].name: main}
    theirs = {row.name.casefold(): row.name for row in own.steps}
    names = {row.name: theirs.get(row.name.casefold(), "") for row in new.steps}
    return names if all(names.values()) else None


def could_update(now: Scenario, new: Proposal, found: Findings) -> Service | None:
    """Return the service in the sidebar, if it is the user's own and the file could be of it."""
    if not isinstance(now, Service) or now.illustrative or (found.has_stays and not now.nouns.has_stays):
        return None
    return now if shows_no_step(new, found) or same_steps(now, new.service) else None


def _taking(own: StepRow, new: StepRow, fields: tuple[str, ...]) -> StepRow:
    return replace(own, **{name: getattr(new, name) for name in fields})


def _updated_step(own: StepRow, new: StepRow, has_types: bool) -> StepRow:
    """If the file has no types, each of the user's keeps its time in proportion."""
    row = replace(own, shortest=None, longest=None, cv=new.cv).with_time(next(iter(own.parts)), new.mean_time)
    row = replace(row, times=new.times) if has_types else row
    row = _taking(row, new, _OF_A_RUN) if new.batch_size > 1 and not own.pools else row
    return _taking(row, new, _OF_A_SECOND_TEST) if new.extra_share else row


def _with_its_route(row: StepRow, new: StepRow, names: dict[str, str]) -> StepRow:
    row = _taking(row, new, _OF_A_ROUTE)
    return replace(row, only_after=names.get(new.only_after or ""), back_to=names.get(new.back_to or ""))


def _steps(own: Service, new: Proposal, names: dict[str, str]) -> tuple[StepRow, ...]:
    """The routes come from the file too, unless they depend on steps or types that it does not give."""
    takes_routes = len(names) == len(own.steps) > 1 and (
        new.service.types or not any(row.only_for for row in own.steps)
    )
    rows = {}
    for found in new.service.steps:
        row = own.step(names[found.name])
        row = row if found.name in new.missing.times else _updated_step(row, found, bool(new.service.types))
        if found.pools:
            row = replace(row, pools=replace(row.pools or found.pools, prevalence=found.pools.prevalence))
        rows[row.name] = _with_its_route(row, found, names) if takes_routes else row
    return tuple(rows.values()) if takes_routes else tuple(rows.get(row.name, row) for row in own.steps)


def _staffed_as(own: Resource, found: Resource) -> Resource:
    """Shifts from a file show any breaks already."""
    breaks = () if found.shifts else own.breaks
    return replace(own, count=found.count, by_hour=None, shifts=found.shifts, breaks=breaks, closed_at_weekends=0)


def _resources(own: Service, new: Proposal, names: dict[str, str]) -> list[Resource]:
    """Return those that the file has counted. A team is the user's if it does the same steps."""
    theirs = {frozenset(row.name for row in own.steps if row.lead == one.name): one for one in own.resources}
    counted = [team for team in new.service.resources if team.name not in new.missing.counts]
    files = {
        frozenset(names[row.name] for row in new.service.steps if team.name in row.resources): team for team in counted
    }
    return [_staffed_as(theirs[steps], team) for steps, team in files.items() if steps in theirs]


def _with_so_many(own: Day, usual: Day, people: float) -> Day:
    """Return the user's day with the file's number. One on which the user has nobody is then like their usual one."""
    if not people:
        return Day(hours=None if own.people else own.hours)
    like = own if own.everybody else usual
    return like.scaled(people / like.everybody)


def keeps_its_diary(own: Service, new: Proposal, found: Findings) -> bool:
    """Return whether the user has appointments, and the file has times of day but none of booking."""
    return own.has_appointments and not found.book and not new.missing.hours


def _scaled(own: Service, factor: float) -> Service:
    return own if math.isclose(factor, 1, rel_tol=_THE_SAME) else own.with_demand(factor)


def _with_its_demand(own: Service, new: Proposal, found: Findings) -> Service:
    """A file with no times of day changes how many come, and not when."""
    if new.missing.demand or keeps_its_diary(own, new, found):
        return own
    if not (new.missing.hours or found.has_stays):
        attendance = new.service.attendance if found.book else own.attendance
        return replace(
            own, days=new.service.days, carries_over=own.carries_over or new.service.carries_over, attendance=attendance
        )
    theirs, files = week_of(own.days), week_of(new.service.days)
    if not found.a_day:  # it has a rate for each open hour
        return _scaled(own, found.estimates["arrival_rate"].value * own.usual_hours.length / own.usual.everybody)
    if not found.week:
        return _scaled(own, sum(day.people for day in files) / sum(day.everybody for day in theirs))
    return own.with_week([_with_so_many(day, own.usual, one.people) for day, one in zip(theirs, files, strict=True)])


def _with_its_types(own: Service, new: Service, steps: tuple[StepRow, ...]) -> Service:
    """Who goes first stays as the user said, unless the file shows it."""
    if not new.types:
        return replace(own, steps=steps)
    said = {} if any(one.priority for one in new.types) else {one.name: one.priority for one in own.types}
    types = tuple(replace(one, priority=said.get(one.name, one.priority)) for one in new.types)
    sorted_at = own.sorted_at if said else new.sorted_at
    return replace(own, steps=steps, types=types, own_arrivals=new.own_arrivals, sorted_at=sorted_at)


def updated(own: Service, new: Proposal, found: Findings) -> Proposal:
    """Return the user's service with all that the file shows. It is refused if the two cannot be put together."""
    if not shows_no_step(new, found) and (names := same_steps(own, new.service)):
        counted = [] if keeps_its_diary(own, new, found) else _resources(own, new, names)
        own = _with_its_types(own, new.service, _steps(own, new, names)).with_resources(*counted)
    return Proposal(_with_its_demand(own, new, found).within_limits(), Missing())
