"""The stations for a clinic that was set up without any."""

import math
from typing import NamedTuple

from ...model.clinic import MAX_SERVERS, load, points
from ...scenario import BookedClinic, OneStep
from ...scenario.diaries import diary_of
from ...scenario.units import tidied
from ..appointments import advice as appointments
from ..staffing import advice as staffing


class Enough(NamedTuple):
    """If no number of stations is found that `meets_targets`, the scenario has the nearest."""

    scenario: OneStep
    meets_targets: bool


def with_enough_stations(scenario: OneStep) -> Enough:
    """The fewest that keep up with demand and meet the targets."""
    work = float(load(points(scenario.clinic))[0]) * scenario.clinic.servers
    if isinstance(scenario, BookedClinic):
        return _for_a_diary(scenario, work)
    keeping_up = scenario.with_clinic(servers=min(math.floor(work) + 1, MAX_SERVERS))
    choice = staffing.choice(keeping_up, staffing.STATIONS)
    return Enough(scenario.with_clinic(servers=(choice.fewest or choice.best)["servers"]), choice.fewest is not None)


def _for_a_diary(scenario: BookedClinic, work_if_all_attend: float) -> Enough:
    work = work_if_all_attend * (1 - diary_of(scenario).no_show)
    keeping_up = min(max(math.ceil(tidied(work)), 1), MAX_SERVERS)
    found = appointments.enough(scenario.with_clinic(servers=keeping_up), [scenario.session.seen_by])
    return Enough(found.scenario, not found.misses)
