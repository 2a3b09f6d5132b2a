"""Planned admissions, moved between the weekdays that already have some.

A move is judged without simulating. If there were no end of places, the number in use at any time would be a sum over
earlier admissions, of the chance that each is still there. The chance of finding none free grows about exponentially
with that number, on the scale of its square root.
"""

import math
from dataclasses import replace
from itertools import permutations

import numpy as np
from scipy.special import gammaincc

from ....model.clinic import Array
from ....model.pathway.definition import Step
from ....scenario import Service
from ....scenario.service.bookings import spread_over
from ....scenario.service.days import week_of
from ....scenario.service.hours import DAY, WEEKDAYS

_MOST_MOVED = 0.5  # of a day's admissions: the most that it may gain or lose
_DAYS_BACK, _LEAST_CV = 26 * len(WEEKDAYS), 0.01
_A_GAIN = 1e-3


def _still_there(step: Step) -> Array:
    """[weekday, earlier weekday]: how many of those admitted on the earlier one, one in each week, have not left."""
    shape, days = max(step.cv, _LEAST_CV) ** -2, np.arange(1, _DAYS_BACK + 1)
    staying = gammaincc(shape, shape * DAY * days / (step.mean_time + step.turnover))
    by_gap, week = np.bincount(days % len(WEEKDAYS), staying), np.arange(len(WEEKDAYS))
    return by_gap[(week[:, None] - week) % len(WEEKDAYS)]


def _first_stay(service: Service, shares: Array) -> Step:
    """Return the step that types in these shares are likeliest to start at."""
    return service.pathway.steps[int((shares @ service.pathway.routes[:, -1]).argmax())]


def _evened_out(service: Service) -> list[int]:
    """Return how many to plan on each weekday. One is moved at a time, for as long as that helps."""
    week, pathway = week_of(service.days), service.pathway
    planned, at_random = np.array([[len(day.bookings), day.people] for day in week]).T
    is_planned = np.isin(pathway.type_names, [*service.booked_types.values()])
    of_the_planned = _still_there(_first_stay(service, is_planned * 1.0)) + np.eye(len(week)) / 2
    others = _still_there(_first_stay(service, np.array([kind.share for kind in pathway.kinds]))) @ at_random
    scale = math.sqrt((others + of_the_planned @ planned).mean())

    def risk(counts: Array) -> float:
        return float(counts @ np.exp((others + of_the_planned @ counts - scale**2) / scale))

    one, today, leeway = np.eye(len(week)), planned, np.maximum(np.floor(_MOST_MOVED * planned), 1)
    moves = [one[to] - one[off] for off, to in permutations(np.flatnonzero(planned), 2)]
    while True:
        allowed = [planned + move for move in moves if (np.abs(planned + move - today) <= leeway).all()]
        best = min(allowed, key=lambda counts: float(f"{risk(counts):.9g}"), default=planned)
        if risk(best) > (1 - _A_GAIN / planned.sum()) * risk(planned):
            return planned.astype(int).tolist()
        planned = best


def moved(service: Service) -> Service | None:
    """Return None if it has none to move, or they are already on the best days."""
    if not (service.nouns.has_stays and service.has_bookings):
        return None
    week, counts = week_of(service.days), _evened_out(service)
    days = [replace(day, bookings=tuple(spread_over(day.bookings, n))) for day, n in zip(week, counts, strict=True)]
    return service.with_week(days) if days != week else None
