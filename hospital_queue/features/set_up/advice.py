"""The stations for a booked clinic that was set up without any."""

import math
from typing import NamedTuple

from ...model.clinic import MAX_SERVERS, load, points
from ...scenario import OneStep
from ...scenario.diaries import diary_of
from ...scenario.units import tidied
from ..appointments import advice as appointments


class Enough(NamedTuple):
    """If no number of stations is found that `meets_targets`, the scenario has the nearest."""

    scenario: OneStep
    meets_targets: bool


def with_enough_stations(scenario: OneStep) -> Enough:
    """The fewest that keep up with those who attend, and meet the targets."""
    work = float(load(points(scenario.clinic))[0]) * scenario.clinic.servers * (1 - diary_of(scenario).no_show)
    keeping_up = min(max(math.ceil(tidied(work)), 1), MAX_SERVERS)
    found = appointments.enough(scenario.with_clinic(servers=keeping_up), [scenario.session.seen_by])
    return Enough(found.scenario, not found.misses)
