"""Other times for the same bookings, and somebody with no list of their own."""

import re
from collections.abc import Callable
from dataclasses import replace

from ....engine.budget import DiaryBudget
from ....scenario import Service
from ....scenario.diaries import a_day_of, days_to_rebook, with_the_bookings_of
from ....scenario.service.steps import StepRow
from ..appointments import advice as appointments
from ..appointments.choosing import Chooser
from ..appointments.values import DiaryOption
from .lever import those_allowed

_NUMBERED = re.compile(r"(?P<role>.+) (?:\d+|[A-Z])")


def _each_day(service: Service, search: Callable[[Service], DiaryOption | None]) -> Service:
    for number in days_to_rebook(service):
        if found := search(a_day_of(service, number)):
            assert isinstance(found.scenario, Service)
            service = with_the_bookings_of(service, number, found.scenario)
    return service


def booked_better(service: Service, budget: DiaryBudget) -> Service:
    """Return it with the diary that Appointments suggests, for each day that has one."""
    return _each_day(service, lambda day: appointments.better(day, budget).suggested.get("Best"))


def is_cut_short(service: Service, budget: DiaryBudget) -> bool:
    """Whether that search stopped at its limit."""
    return any(appointments.better(a_day_of(service, number), budget).cut_short for number in days_to_rebook(service))


def booked_afresh(service: Service, budget: DiaryBudget) -> Service:
    """Return it with a diary that suits its staff, by a quicker search that takes no notice of today's times."""
    return _each_day(service, Chooser(appointments.grid_of(service), budget).if_promising)


def _on_duty_name(listed: str) -> str:
    if match := _NUMBERED.fullmatch(listed):
        return f"duty {'doctor' if match['role'].startswith('Dr') else match['role'].lower()}"
    return "duty doctor" if listed.startswith("Dr") else "duty clinician"


def with_somebody_on_duty(service: Service) -> Service | None:
    """Return it with one more who can stand in for those with lists, and is the first choice for walk-ins."""
    first = next((name for name in service.lists if any(name in row.workers for row in service.steps)), None)
    if first is None or not service.has_walk_ins or set(service.pathway.stand_ins(first)) - set(service.lists):
        return None
    name = _on_duty_name(first)

    def joined_by_them(row: StepRow) -> StepRow:
        theirs = [
            {name if one == first else one: size for one, size in team.items()} for team in row.teams if first in team
        ]
        return replace(row, staff=[*theirs, *row.teams]) if theirs else row

    def changed() -> Service:
        resources = (*service.resources, replace(service.resource(first), name=name, breaks=()))
        return replace(service, steps=tuple(map(joined_by_them, service.steps)), resources=resources)

    return next(iter(those_allowed([changed])), None)
