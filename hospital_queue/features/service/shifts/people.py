"""Who works which shift, in a week that repeats.

What people work on one day, or on a few, is shared out afresh in the best way, given their other days. That goes on
until no rule is broken. Whoever still breaks one counts for more in the next round, which gets it out of a dead end.
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from ....model.clinic import Array
from ....scenario import Service
from ....scenario.service.hours import A_MOMENT, DAY, WEEK, WEEKDAYS
from ....scenario.service.shifts import Contracts, Worked
from .team_limits import team_limits

_NONE = -1
_ROUNDS, _TIDYING_ROUNDS, _DAYS_AT_A_TIME = 60, 2, (1, 2, 3)
_BROKEN_RULE, _AS_BAD_AS_A_RULE = 10_000, 8  # a cost; and the hours past a contract that count as one broken rule
_UNEVEN, _CHANGE_OF_START, _LONE_DAY, _CHANCE = 20, 1, 2, 60  # the costs of what is only untidy, and of a random nudge
_STRIDE = 0.02  # of a large team: how many more are tried at a time


class Duty(NamedTuple):
    """One person's place on a shift. Those who share it take their breaks in the order of their `turn`."""

    shift: Worked
    turn: int


class Sharing(NamedTuple):
    """Each person's contracted `hours`, and their duty on each weekday; and the duties that nobody can take."""

    hours: Sequence[float]
    weeks: list[list[Duty | None]]
    left_over: list[Duty]


class _Search:
    """`_taken` is [person, weekday]: the number of a duty. The figures of duties end with those of having none."""

    def __init__(self, duties: Sequence[Duty], hours: Sequence[float], team: Contracts) -> None:
        self._duties, self._hours, self._team = duties, np.array(hours), team
        self._days = np.array([one.shift.day for one in duties])
        self._starts = np.array([*(DAY * one.shift.day + one.shift.start for one in duties), np.nan])
        self._lengths = np.array([*(one.shift.length for one in duties), 0])
        self._taken = np.full((len(hours), len(WEEKDAYS)), _NONE)
        for day in range(len(WEEKDAYS)):
            own = np.flatnonzero(self._days == day)  # if there are too many, some of every shift are left over
            spread = own[np.linspace(0, len(own) - 1, min(len(own), len(hours))).round().astype(int)]
            self._taken[: len(spread), day] = spread
        self._weights, self._chance = np.ones(len(hours)), np.random.default_rng(0)

    def _too_close(self, first: Array, second: Array) -> Array:
        since = (self._starts[second] - self._starts[first]) % WEEK
        least_rest = np.minimum(since - self._lengths[first], WEEK - since - self._lengths[second])
        return least_rest < self._team.rest - A_MOMENT

    def _too_much(self, hours: Array, days: Array) -> Array:
        """[person, way]: how far each would be past their contract, in broken rules."""
        past_the_hours = (hours - self._hours[:, None] - A_MOMENT).clip(min=0)
        return np.ceil(past_the_hours) / _AS_BAD_AS_A_RULE + (days - self._team.working_days).clip(min=0)

    def _faults(self, kept: Array, offered: Array) -> Array:
        """[person, offer]: how many rules each would break, with the duties that they keep and those of an offer."""
        hours = self._lengths[kept].sum(axis=1)[:, None] + self._lengths[offered].sum(axis=1)
        days = (kept != _NONE).sum(axis=1)[:, None] + (offered != _NONE).sum(axis=1)
        too_close = self._too_close(kept[:, None, :, None], offered[:, None, :]).sum(axis=(2, 3))
        return self._too_much(hours, days) + too_close

    def _untidiness(self, days: Sequence[int]) -> Array:
        """[person, offer]: it is better to share the hours evenly, to work days in a row, and to start at one time."""
        lengths, clocks = self._lengths[self._taken], self._starts[self._taken] % DAY
        hours = np.delete(lengths, days, axis=1).sum(axis=1)[:, None] + lengths[:, days].sum(axis=1)
        costs = _UNEVEN * hours**2 / self._hours[:, None]
        for day, beside in ((day, (day + step) % len(WEEKDAYS)) for day in days for step in (-1, 1)):
            if beside not in days:
                kept, offered = clocks[:, beside, None], clocks[:, day]
                costs += _CHANGE_OF_START * np.nan_to_num(np.abs(kept - offered))
                costs += _LONE_DAY * (np.isnan(kept) != np.isnan(offered))
        return costs

    def _share_out(self, days: Sequence[int], chance: float) -> None:
        """Each person's duties on these days are one offer, which anybody may take."""
        offered = self._taken[:, days]
        faults = self._faults(np.delete(self._taken, days, axis=1), offered)
        costs = _BROKEN_RULE * self._weights[:, None] * faults + self._untidiness(days)
        _, chosen = linear_sum_assignment((costs + chance * self._chance.random(costs.shape)).round())
        self._taken[:, days] = offered[chosen]

    def _at_fault(self) -> Array:
        """[person, weekday]: whether that duty breaks a rule."""
        taken, is_worked = self._taken, self._taken != _NONE
        too_much = self._too_much(self._lengths[taken].sum(axis=1, keepdims=True), is_worked.sum(axis=1, keepdims=True))
        too_close = self._too_close(taken[:, :, None], taken[:, None]) & ~np.eye(len(WEEKDAYS), dtype=bool)
        return is_worked & ((too_much > 0) | too_close.any(axis=2))

    def _go_round(self, chance: float) -> None:
        for size in _DAYS_AT_A_TIME:
            order = self._chance.permutation(len(WEEKDAYS)).tolist()
            for first in range(0, len(order) - size + 1, size):
                self._share_out(order[first : first + size], chance)

    def _give_up_what_breaks_a_rule(self) -> None:
        """Take the shortest such duty from each who has one, and offer it to the others."""
        while (at_fault := self._at_fault()).any():
            person = at_fault.any(axis=1).argmax()
            self._taken[person, np.where(at_fault[person], self._lengths[self._taken[person]], np.inf).argmin()] = _NONE
        for duty in np.setdiff1d(np.arange(len(self._duties)), self._taken):
            day = self._days[duty]
            could = (self._taken[:, day] == _NONE) & (self._faults(self._taken, np.array([[duty]]))[:, 0] == 0)
            self._taken[np.flatnonzero(could)[:1], day] = duty

    def run(self, rounds: int) -> Sharing:
        for _ in range(rounds):
            self._go_round(_CHANCE)
            if not (at_fault := self._at_fault().any(axis=1)).any():
                break
            self._weights += at_fault
        for _ in range(_TIDYING_ROUNDS):
            self._go_round(0)
        self._give_up_what_breaks_a_rule()
        weeks = [[None if duty == _NONE else self._duties[duty] for duty in week] for week in self._taken]
        left_over = [self._duties[duty] for duty in np.setdiff1d(np.arange(len(self._duties)), self._taken)]
        return Sharing(self._hours.tolist(), weeks, left_over)


def fewest_more(shifts: Sequence[Worked], hours: Sequence[float], team: Contracts) -> int:
    """Return how many more whole-time people it takes at the least, by arithmetic."""
    starts = np.full((len(WEEKDAYS), len(shifts)), np.nan)
    starts[[one.day for one in shifts], np.arange(len(shifts))] = [DAY * one.day + one.start for one in shifts]
    limits = team_limits(team, hours, starts, np.array([one.length for one in shifts]))
    return limits.people_beyond(np.array([one.row.people for one in shifts]))


@lru_cache(64)
def shared_out(shifts: tuple[Worked, ...], hours: tuple[float, ...], team: Contracts) -> Sharing:
    """Return who works which shift, among people with these contracted hours."""
    duties = [Duty(one, turn) for one in shifts for turn in range(one.row.people)]
    return _Search(duties, hours, team).run(1 if fewest_more(shifts, hours, team) else _ROUNDS)


def more_for(shifts: Sequence[Worked], hours: Sequence[float], team: Contracts) -> int:
    """Return how many more whole-time people it takes to work these shifts. None may be longer than a contract."""
    more = fewest_more(shifts, hours, team)
    while shared_out(tuple(shifts), (*[team.hours] * more, *hours), team).left_over:
        more += math.ceil(_STRIDE * (len(hours) + more))
    return more


def weekly_hours(service: Service, name: str) -> float:
    return round(sum(one.length * one.row.people for one in service.week_worked(name)), 6)


def people_short(service: Service, name: str, roughly: bool = False) -> int:
    """Return how many more people its team would need, if a team is given. A rough answer may be too low.

    If it does not say who comes and goes when, only the hours and the number at once are counted.
    """
    resource = service.resource(name)
    if not ((team := resource.team) and team.people):
        return 0
    shifts = service.week_worked(name)
    if resource.has_real_shifts and all(one.length <= team.hours for one in shifts):
        return (fewest_more if roughly else more_for)(shifts, team.each, team)
    for_the_hours = math.ceil((weekly_hours(service, name) - sum(team.each)) / team.hours - A_MOMENT)
    return max(for_the_hours, resource.count - team.people, 0)


def who_works(service: Service, name: str) -> Sharing | None:
    """Return None unless it has both shifts and a team."""
    resource = service.resource(name)
    if not (resource.has_real_shifts and (team := resource.team) and team.people):
        return None
    return shared_out(tuple(service.week_worked(name)), tuple(team.each), team)


def shifts_short(service: Service, name: str) -> dict[float, int]:
    """Return how many more of each length are worked on some day than there are people for, where that is given."""
    resource, short = service.resource(name), Counter[float]()
    if not (resource.shift_rules and resource.shift_rules.available and resource.has_real_shifts):
        return {}
    for _, shifts in groupby(service.week_worked(name), key=lambda one: one.day):
        short |= Counter(resource.shift_rules.beyond([one.length for one in shifts for _ in range(one.row.people)]))
    return dict(short)
