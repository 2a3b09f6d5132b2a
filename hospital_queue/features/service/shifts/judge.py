"""How each period of a service's week does with some head-counts. docs/shifts.md has the rules.

A service's targets are for the whole of it. So a miss is put down to the periods in which the queue for this kind of
staff is longest. Where nobody waits for them, more cannot help, and the period passes.
"""

import math
from contextlib import suppress
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from ....engine.budget import PATHWAY_ROSTER, SECONDS_PER_VISIT, Effort
from ....engine.pathway import assess, first_sample
from ....engine.pathway_trials import work_behind
from ....model.clinic import MAX_SERVERS, Array
from ....model.errors import NoAnswer, Refused
from ....model.inputs import quoted
from ....model.pathway.demand import Demand, NeverOn
from ....model.pathway.results import PathwayResult
from ....model.pathway.targets import OF_THE_WHOLE_SERVICE, SHARES_IN_TIME, allowed_by
from ....model.pathway.workload import Overloaded, certain_visits, daily_work, overloads_with
from ....runtime.allowance import Allowance
from ....scenario import Service
from ....scenario.service.hours import DAY
from ...day.judge import NOBODY_ON, Judge, Verdict
from ..values import Answer
from ..week import worst_stretch
from .choices import Week

WORST_HOUR, WORST_DAY = 3, 1.5  # times what a target allows, among those who come in one hour, or on one sort of day
_SEARCH_SEED = 1  # not the seed of the answer, so that a rota is confirmed on fresh random numbers
_NEAR = 1.1  # times the longest average wait that is asked for
_LEAST_ALLOWED = 1e-4  # of the patients, who may be late
_TO_BLAME = (0.5, 0.9)  # of the longest queue: the least that shares the blame for a large miss, and for a small one
_VISITS_REMEMBERED, _DECIMALS = 2, 6
_MOST_AT_WORK = 0.85 * MAX_SERVERS  # on average, which leaves room for some to be free
_MOST_UNEVEN = 3  # times the average
_WORK_PER_TRIAL = 0.02
_OVERLOADED, _UNCOVERED, _WAITING = 100, 10, 0.1  # what each adds to a shortfall, against 1 for a missed share


class Plenty(NamedTuple):
    """How the service does if nobody ever waits for this kind of staff, and how many each period keeps busy."""

    result: PathwayResult
    work: Array


def _with_servers(week: Week, servers: Array) -> Demand:
    return replace(week.demand, counts={**week.demand.counts, week.name: week.on_duty(servers).astype(float)})


def _quick_look(service: Service, demand: Demand) -> tuple[PathwayResult, float]:
    """Return its result, and the work that it took."""
    sample = first_sample(service.pathway, demand, service.targets, PATHWAY_ROSTER, _SEARCH_SEED)
    return sample.result(settled=True), _WORK_PER_TRIAL + sample.visits * SECONDS_PER_VISIT


def _close_look(service: Service, demand: Demand, effort: Effort) -> PathwayResult:
    return assess(service.pathway, demand, service.targets, effort._replace(exact_seconds=0))


class BeyondHelp(NoAnswer):
    """No number of these staff meets the targets. `at_best` is how the service does with plenty."""

    at_best: Answer


def with_plenty(week: Week, effort: Effort) -> Plenty:
    """Raises BeyondHelp if even that misses a target. Work that comes in lumps, or in batches, is half evened out."""
    service, column = week.service, list(week.service.counts).index(week.name)
    demand = replace(_with_servers(week, MAX_SERVERS * week.choices.can_staff), timeline_gaps=len(week.demand.lengths))
    result = _close_look(service, demand, effort)
    if not result.meets_targets or result.is_borderline:
        error = BeyondHelp(
            f"no rota for {quoted(week.name)} can meet the targets, so start with the advice on Overview"
        )
        error.at_best = Answer(service, result, (), {})
        raise error
    assert result.at_work is not None
    work = result.at_work[column] * week.choices.can_staff
    if not work.any():
        raise Refused(f"nobody needs {quoted(week.name)}, so there is nothing to staff")
    if service.run or demand.deliveries or service.waits_overnight:
        in_all = min(daily_work(service.pathway, demand)[column] or math.inf, work @ demand.lengths)
        even = week.choices.can_staff * in_all / (week.choices.can_staff @ demand.lengths)
        work = (even + np.minimum(work * in_all / (work @ demand.lengths), _MOST_UNEVEN * even)) / 2
    if work.max() > _MOST_AT_WORK:
        raise Refused(
            f"a rota can have at most {MAX_SERVERS} on at once, and the busiest hour needs about that or more"
        )
    return Plenty(result, work)


def as_today(week: Week, full: Effort) -> list[PathwayResult]:
    """Return how today's shifts do in the week's own periods, if it has some and they meet the targets.

    Both of a judge's looks are taken. An hour's figure differs by chance between them, and today's must pass in each.
    """
    if week.on_today is None:
        return []
    demand = replace(week.demand, counts={**week.demand.counts, week.name: week.on_today.astype(float)})
    with suppress(Overloaded, NeverOn):
        if (close := _close_look(week.service, demand, full)).meets_targets:
            quick, _ = _quick_look(week.service, demand)
            return [close, quick]
    return []


def gives_up_an_hour(now: Answer) -> bool:
    """Whether its worst stretch is worse than a judge would allow."""
    if (stretch := worst_stretch(now)) is None:
        return False
    late = 1 - stretch.figure if stretch.target.measure in SHARES_IN_TIME else stretch.figure
    return late > WORST_HOUR * allowed_by(stretch.target)


def _sums_within(labels: Array, values: Array) -> Array:
    """[..., period]: the sum over all the periods that have its label."""
    return np.array([np.bincount(labels, row)[labels] for row in np.atleast_2d(values)]).reshape(values.shape)


def _blamed(queues: Array, labels: Array, strain: Array) -> Array:
    """Return the strain of those periods whose queues are among the longest with their label, and 0 for the rest."""
    np.maximum.at(longest := np.zeros(labels.max() + 1), labels, queues)
    share = queues / np.where(longest > 0, longest, 1)[labels]
    return np.where((strain > 1) & (share >= np.clip(1 / np.maximum(strain, 1), *_TO_BLAME)), strain * share, 0)


class ServiceJudge(Judge):
    """The targets must be met, with no overload, and no hour or day given up for the others.

    An hour or a day may be as bad as it is `today`, if that meets the targets. The average wait must stay near
    `most_wait`.
    """

    def __init__(
        self, week: Week, plenty: Plenty, today: list[PathwayResult], most_wait: float, full: Effort,
        allowance: Allowance,
    ) -> None:  # fmt: skip
        self._week, self._service, self._full, self._allowance = week, week.service, full, allowance
        targets, pathway, choices = week.service.targets, week.service.pathway, week.choices
        self._uses = pathway.uses(week.name)
        self._visit = max(step.mean_time for step in compress(pathway.steps, self._uses))
        wait, memory = max(target.within for target in targets), _VISITS_REMEMBERED * self._visit
        super().__init__(choices.periods, choices.can_staff, plenty.work, wait, memory)
        self._plenty, self._most_wait = plenty.result, _NEAR * max(most_wait, plenty.result.mean_wait)
        alike_time = DAY * week.sort_of_day + week.clock % DAY  # the same for a time of day on days that are alike
        _, self._time_of_day = np.unique(alike_time.round(_DECIMALS), return_inverse=True)
        hour = alike_time.astype(int)
        allowed = np.array([[max(allowed_by(target), _LEAST_ALLOWED)] for target in targets])
        allowed[[target.measure in OF_THE_WHOLE_SERVICE for target in targets]] = np.inf
        self._limits = []
        for labels, times in ((hour, WORST_HOUR), (week.sort_of_day, WORST_DAY)):
            most = np.maximum(times * allowed, self._late(plenty.result, labels) + allowed)
            as_it_is = [_NEAR * self._late(look, labels) for look in today]
            self._limits.append((labels, np.max([most, *as_it_is], axis=0)))

    def tried(self, servers: Array) -> Verdict:
        try:
            result, work = _quick_look(self._service, _with_servers(self._week, servers))
        except (Overloaded, NeverOn):
            return self._overloaded(servers)
        self._allowance.spend(work)
        return self._judged(servers, result)

    def confirmed(self, servers: Array) -> Array:
        try:
            result = _close_look(self._service, _with_servers(self._week, servers), self._full)
        except (Overloaded, NeverOn):
            return self._overloaded(servers).fails
        self._allowance.spend(work_behind(result))
        return self._judged(servers, result).fails

    def where_to_add(self, fails: Array, servers: Array, verdict: Verdict) -> list[int]:
        """A period fails only if more would help in it, even if the quick look that gave this verdict saw no queue."""
        return super().where_to_add(fails, servers, verdict._replace(helps=verdict.helps | fails))

    def impossible(self, period: int, servers: Array) -> NoAnswer:
        return NoAnswer(
            f"no rota for {quoted(self._week.name)} with at most {MAX_SERVERS} on at once meets the targets"
        )

    def _late(self, result: PathwayResult, labels: Array) -> Array:
        """[target, period], with each period given the figure of all that have its label."""
        judged = _sums_within(labels, result.judged)
        return _sums_within(labels, result.late * result.judged) / np.where(judged > 0, judged, 1)

    def _queues(self, result: PathwayResult) -> Array:
        """In each period, at its steps, beyond those that no number of these staff would prevent."""

        def queue_in(one: PathwayResult) -> Array:
            assert one.timeline is not None
            return np.interp(self._week.demand.middles, one.timeline.index, one.timeline.to_numpy() @ self._uses)

        queues = (queue_in(result) - queue_in(self._plenty)).clip(min=0)
        is_open = self._week.on_duty(MAX_SERVERS * self.can_staff) > 0
        last_open = np.flatnonzero(is_open)[is_open.cumsum() - 1]  # which is to blame for what waits while it is closed
        np.maximum.at(blamed := np.zeros(len(queues)), last_open, queues)
        return _sums_within(self._time_of_day, blamed) / _sums_within(self._time_of_day, np.ones(len(blamed)))

    def _strain(self, servers: Array, result: PathwayResult) -> float:
        """Return how many times as much goes wrong as may, in the whole. A close call counts as a miss."""
        demand, pathway = _with_servers(self._week, servers), self._service.pathway
        overloads = overloads_with(pathway, demand, certain_visits(pathway, demand))
        loads = [one.load / _TO_BLAME[1] for one in overloads if one.resource == self._week.name]
        misses = [one for one in result.attained if not one.is_met or one.is_borderline]
        strains = [1 + (one.doubt - one.margin) / np.clip(allowed_by(one.target), _LEAST_ALLOWED, 1) for one in misses]
        return max([*loads, *strains, result.mean_wait / max(self._most_wait, _LEAST_ALLOWED)])

    def _judged(self, servers: Array, result: PathwayResult) -> Verdict:
        queues, whole = self._queues(result), np.zeros(len(servers), int)
        strains = [(labels, (self._late(result, labels) / most).max(axis=0)) for labels, most in self._limits]
        strains.append((whole, np.full(len(servers), self._strain(servers, result))))
        excess = np.max([_blamed(queues, labels, strain) for labels, strain in strains], axis=0)
        missed_by = sum(max(-one.margin, 0) for one in result.attained)
        shortfall = missed_by + _WAITING * math.log1p(result.mean_wait / self._visit)
        return self._verdict(servers, excess, queues.clip(max=1), shortfall)

    def _overloaded(self, servers: Array) -> Verdict:
        self._allowance.spend(_WORK_PER_TRIAL)
        load = self.work / np.maximum(servers, NOBODY_ON)
        excess = np.where(load >= _TO_BLAME[0] * load.max(), load, 0)
        shortfall = _OVERLOADED + float(self.periods.length @ (self.work * load))
        return self._verdict(servers, excess, np.ones(len(servers)), shortfall)

    def _verdict(self, servers: Array, excess: Array, all_busy: Array, shortfall: float) -> Verdict:
        lengths, is_uncovered = self.periods.length, servers < self._week.floors
        fails, excess = (excess > 0) | is_uncovered, excess + is_uncovered
        shortfall += _UNCOVERED * (lengths @ is_uncovered) / (lengths @ self.can_staff)
        helps = fails | (all_busy > 0)
        return Verdict(fails, excess, helps, all_busy, float(lengths @ servers), shortfall if fails.any() else 0)
