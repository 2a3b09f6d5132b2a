"""The things that a service could change. Each file has the levers of one sort, and says when they apply."""

from itertools import zip_longest

from ....scenario import Service
from . import counts, couriers, hours, runs, shifts, speeds
from .lever import Lever, Nudged


def arrangements(today: Service, may_slow: bool = False) -> list[Lever]:
    """Return every lever but the counts. Where two would do equally well, a search takes the earlier."""
    return [
        *runs.levers(today),
        *hours.moving(today),
        *couriers.earlier(today),
        *hours.lengthening(today),
        *couriers.extra(today),
        *speeds.levers(today, may_slow),
    ]


def all_levers(today: Service) -> list[Lever]:
    return [*arrangements(today), *counts.levers(today)]


def nudged(service: Service) -> list[Nudged]:
    """Return the service with each thing that goes by the clock five minutes off, the likeliest to matter first."""
    in_turn = zip_longest(couriers.nudged(service), hours.nudged(service), shifts.nudged(service))
    return [one for some in in_turn for one in some if one]
