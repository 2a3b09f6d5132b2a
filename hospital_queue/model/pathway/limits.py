"""What a pathway's resources can do in a day, beside what its visits ask of them.

A resource that works alone has one limit: its time on duty. Teams add more. Five nurses make only two pairs, and a team
can work only while all of it is on. Where a step has alternatives, its visits are shared among them so that the highest
load is as low as it can be, then the next highest, and so on. Those that end up level with each other share one limit.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.special import gammainc

from ..clinic import Array
from .definition import WHOLE, Pathway
from .demand import Demand
from .needs import Team
from .times import parts_of

_DAYS_AVERAGED = 60  # a run that lasts into the next opening makes the days differ
_MANY_RUNS = 100  # in a day. With more, the one that passes closing hardly counts.
_TOLERANCE = 1e-7  # of the linear programme


class _Way(NamedTuple):
    """One of the alternatives for a step's place or its staff."""

    step: int
    is_a_place: bool
    team: Team
    time: float  # for each visit, with every batch full and nobody waiting in a place


class Supply(NamedTuple):
    """Groups of `size` of a resource, or whole teams of which it is the scarcest part."""

    resource: str
    size: int
    on_duty: Array  # [period]: how many such groups
    available: float  # the most work that they can do in a day


class Limit(NamedTuple):
    """Supplies that stand in for each other, or else just one. The time of each counts by its weight."""

    weighted: Sequence[tuple[Supply, float]]
    takes: Array  # [step]: of that time, for each visit

    @property
    def available(self) -> float:
        return sum(weight * supply.available for supply, weight in self.weighted)


def _runs_a_day(demand: Demand, counts: Array, run_time: float) -> float:
    """Of one machine that is never short of work. A run that starts in time finishes by itself."""
    open_spells, length = demand.spells(counts > 0), demand.length
    free_at, runs = 0.0, [0] * (1 + _DAYS_AVERAGED)
    for day in range(len(runs)):
        for opens, closes in open_spells:
            starts = max(free_at, opens + day * length)
            if (count := math.ceil((closes + day * length - starts) / run_time - WHOLE)) > 0:
                runs[day], free_at = runs[day] + count, starts + count * run_time
    return sum(runs[1:]) / _DAYS_AVERAGED


def _varied_runs_a_day(demand: Demand, counts: Array, run_time: float, cv: float) -> float:
    """The same, on average, for gamma times: one at each opening, and one more for each that ends before closing."""
    open_for = np.diff(demand.spells(counts > 0)).ravel()
    if counts[0] and counts[-1]:  # the first spell goes on from the last
        open_for = np.append(open_for[1:-1], open_for[0] + open_for[-1])
    if open_for.max() > _MANY_RUNS * run_time:
        return 0.0
    so_far = np.arange(1, 3 * _MANY_RUNS)[:, None]
    runs = len(open_for) + gammainc(so_far / cv**2, open_for / (run_time * cv**2)).sum()
    return min(float(runs), demand.length / run_time)


def _most_work(demand: Demand, counts: Array, times: set[tuple[float, float]]) -> float:
    """Return their time on duty in a day; or that of whole runs, if all their work has one mean and variation."""
    on_duty = float(demand.lengths @ counts)
    is_all_or_none = len(set(counts)) == 2 and counts.min() == 0
    if not (demand.repeats and is_all_or_none and len(times) == 1):
        return on_duty
    ((time, cv),) = times
    runs = _varied_runs_a_day(demand, counts, time, cv) if cv else _runs_a_day(demand, counts, time)
    return max(float(counts.max() * time * runs), on_duty)


def _cleaning(pathway: Pathway, number: int, place: str) -> float:
    """Return a place's turnover after a step, for each visit. Those who keep it for their next step need none yet."""
    if not (turnover := pathway.steps[number].turnover):
        return 0.0
    keeping = pathway.routes[:, number] @ [place in step.places for step in pathway.steps]
    return turnover * max(1 - float(keeping.max()), 0)


def _ways(pathway: Pathway, demand: Demand) -> Iterator[_Way]:
    """An alternative that is never on is left out."""
    for number, step in enumerate(pathway.steps):
        time = step.mean_time / step.batch_size
        in_its_place = time * parts_of(step, 1).with_patients
        for is_a_place, teams in zip((True, False), step.needs, strict=True):
            possible = [team for team in teams if len(teams) == 1 or demand.teams_on(pathway, team).any()]
            for team in possible or teams[:1]:
                held = in_its_place + _cleaning(pathway, number, *team) if is_a_place else time
                yield _Way(number, is_a_place, team, held)


def _groups(pathway: Pathway, ways: Sequence[_Way]) -> list[Team]:
    """Return each resource alone, then in each number in which it is needed, and then each team of several kinds."""
    alone: list[Team] = [{name: 1} for name in pathway.resources]
    several: list[Team] = [{name: size} for way in ways for name, size in way.team.items() if size > 1]
    together = [way.team for way in ways if len(way.team) > 1]
    return list({frozenset(team.items()): team for team in (*alone, *several, *together)}.values())


def _whole_ones(group: Team, team: Team) -> int:
    """Return how many of the group a team takes up."""
    return min(team.get(name, 0) // size for name, size in group.items())


class Workload:
    """A day's `visits` to each step, shared among the resources that could take them."""

    def __init__(self, pathway: Pathway, demand: Demand, visits: Array) -> None:
        self._pathway, self._demand, self._visits = pathway, demand, visits
        self._ways = list(_ways(pathway, demand))
        self._groups = _groups(pathway, self._ways)
        takes = [[way.time * _whole_ones(group, way.team) for way in self._ways] for group in self._groups]
        self._takes = np.reshape(takes, (len(self._groups), len(self._ways)))  # [supply, way], for each visit
        self._step_of = np.array([way.step for way in self._ways], int)
        self._supplies = [self._supply(group, row) for group, row in zip(self._groups, self._takes, strict=True)]
        self._shares, self._level = self._shared_out()

    def _supply(self, group: Team, takes: Array) -> Supply:
        pathway, demand = self._pathway, self._demand
        scarcest = min(group, key=lambda name: demand.lengths @ demand.teams_on(pathway, {name: group[name]}))
        steps, on_duty = [pathway.steps[k] for k in self._step_of[takes > 0]], demand.teams_on(pathway, group)
        available = _most_work(demand, on_duty, {(step.mean_time, step.cv) for step in steps})
        return Supply(scarcest, group[scarcest], on_duty, available)

    def _shared_out(self) -> tuple[Array, list[dict[int, float]]]:
        """Return each way's share of its step's visits, and each set of supplies that end up level, with weights."""
        needs = [(way.step, way.is_a_place) for way in self._ways]
        has_others = np.array([needs.count(need) > 1 for need in needs], bool)
        work = self._takes * self._visits[self._step_of]
        shared = [k for k, one in enumerate(self._supplies) if one.available and work[k, has_others].any()]
        alone = [{k: 1.0} for k in range(len(self._supplies)) if k not in shared]
        if not shared:
            return 1 / np.array([needs.count(need) for need in needs], float), alone
        available = np.array([self._supplies[k].available for k in shared])
        is_for = np.array([[need == each for each in needs] for need in dict.fromkeys(needs)], float)
        shares, levels = _levelled(work[shared] / available[:, None], is_for)
        weights = [level / available / (level / available).max() for level in levels]
        return shares, [*alone, *({shared[k]: float(one[k]) for k in np.flatnonzero(one)} for one in weights)]

    @property
    def work(self) -> Array:
        """Of each resource."""
        return self._takes[: len(self._pathway.resources)] @ (self._shares * self._visits[self._step_of])

    @property
    def each_alone(self) -> list[Supply]:
        """The supply of each resource."""
        return self._supplies[: len(self._pathway.resources)]

    @property
    def limits(self) -> list[Limit]:
        def limit(weights: dict[int, float]) -> Limit:
            by_way = self._shares * (list(weights.values()) @ self._takes[list(weights)])
            by_step = np.bincount(self._step_of, by_way, len(self._pathway.steps))
            return Limit([(self._supplies[k], weight) for k, weight in weights.items()], by_step)

        return list(map(limit, self._level))


def _levelled(loads: Array, is_for: Array) -> tuple[Array, list[Array]]:
    """Return each way's share, and the weights of the supplies at each level of load, from the highest.

    `loads` has what each way would put on each supply, and `is_for` has the ways that meet each need. Each round
    lowers the highest load that is not yet settled. Its dual values pick out the supplies that can go no lower.
    """
    loads, levels = loads / loads.max(), []
    is_open, settled_at = np.ones(len(loads), bool), np.zeros(len(loads))
    while is_open.any():
        found = linprog(
            c=np.append(np.zeros(loads.shape[1]), 1),
            A_ub=np.column_stack([loads, -1.0 * is_open]), b_ub=settled_at,
            A_eq=np.column_stack([is_for, np.zeros(len(is_for))]), b_eq=np.ones(len(is_for)),
        )  # fmt: skip
        duals = -found.ineqlin.marginals * is_open
        level = np.where(duals > _TOLERANCE, duals, 0) if duals.max() > _TOLERANCE else is_open * 1.0
        levels.append(level)
        is_open[level > 0], settled_at[level > 0] = False, found.fun + _TOLERANCE
    return found.x[:-1].clip(min=0), levels
