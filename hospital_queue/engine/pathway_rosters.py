"""One pathway's day, tried with many rosters for one of its resources."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..model.clinic import MAX_SERVERS, Array
from ..model.pathway.definition import Pathway, TimeTarget
from ..model.pathway.demand import Demand, NeverOn
from ..model.pathway.results import PathwayResult
from ..model.pathway.targets import allowed_by
from ..model.pathway.workload import Overloaded, daily_work
from ..model.targets import Targets
from ..runtime.allowance import Allowance
from .budget import PATHWAY_ROSTER, SECONDS_PER_VISIT, Effort
from .day_trials import Trial
from .pathway import assess, first_sample

_WORST_HOUR = 3  # times the share of late patients that a target allows, among those who arrive in any one hour
_SEARCH_SEED = 1  # not the seed of the answer, so that a rota is confirmed on fresh random numbers
_NEAR = 1.1  # times the longest average wait that is asked for
_NOBODY_ON = 0.5  # counts as this many, so that such a period is the most strained, but not infinitely
_LEAST_ALLOWED = 1e-4  # of the patients, who may be late
_NEARLY_THE_LONGEST = 0.9  # of the longest queue


class RosterTrials:
    """A roster passes if the day meets the targets, no hour is sacrificed to the others, and it is not overloaded.

    The average wait must also stay near `most_wait`.

    Each trial is put as a one-step clinic's would be, so that the search for its rota can read it: a period that
    needs more misses `as_one_target`. The demand is in hours.
    """

    def __init__(
        self, pathway: Pathway, demand: Demand, targets: Sequence[TimeTarget], resource: str, most_wait: float,
        full_answer: Effort, allowance: Allowance,
    ) -> None:  # fmt: skip
        self._pathway, self._demand, self._targets, self._resource = pathway, demand, targets, resource
        self._full_answer, self._allowance = full_answer, allowance
        self.as_one_target = Targets(wait_within=max(target.within for target in targets))
        plenty = MAX_SERVERS * (demand.counts[resource] > 0)
        self.with_plenty = self._simulated(plenty)
        self._most_wait = _NEAR * max(most_wait, self.with_plenty.mean_wait)
        self._work = daily_work(pathway, demand)[list(pathway.resources).index(resource)]
        allowed = np.array([[max(allowed_by(target), _LEAST_ALLOWED)] for target in targets])
        beyond_help = self._by_the_hour(self.with_plenty.late)
        self._most_late = np.maximum(_WORST_HOUR * allowed, beyond_help + allowed)

    def _day(self, servers: Array) -> Demand:
        return replace(self._demand, counts={**self._demand.counts, self._resource: servers})

    def tried(self, servers: Array) -> Trial:
        if self._demand.lengths @ servers <= self._work:
            return self._overloaded(servers)
        try:
            sample = first_sample(self._pathway, self._day(servers), self._targets, PATHWAY_ROSTER, _SEARCH_SEED)
        except (Overloaded, NeverOn):
            return self._overloaded(servers)
        self._allowance.spend(sample.visits * SECONDS_PER_VISIT)
        return self._judged(servers, sample.result(settled=True))

    def confirmed(self, servers: Array) -> Trial:
        """As the cards will show it."""
        try:
            result = assess(self._pathway, self._day(servers), self._targets, self._full_answer)
        except (Overloaded, NeverOn):
            return self._overloaded(servers)
        if result.timeline is None:  # an exact diary does not follow its queue
            result = replace(result, timeline=self._simulated(servers).timeline)
        return self._judged(servers, result)

    def _simulated(self, servers: Array) -> PathwayResult:
        return assess(self._pathway, self._day(servers), self._targets, self._full_answer._replace(exact_seconds=0))

    def _by_the_hour(self, late: Array) -> Array:
        """[target, period], with each period given its hour's share."""
        hour, arrivals = self._demand.edges[:-1].round(6).astype(int), self._demand.lengths * self._demand.all_rates
        weights = (hour[:, None] == hour) * arrivals[:, None]
        return late @ weights / np.where(arrivals > 0, weights.sum(axis=0), 1)

    def _queues(self, result: PathwayResult) -> Array:
        """In each period, at the resource's steps, beyond those that no number of it would prevent."""
        edges, uses = self._demand.edges, self._pathway.uses(self._resource)

        def queue_in(one: PathwayResult) -> Array:
            assert one.timeline is not None
            return np.interp((edges[:-1] + edges[1:]) / 2, one.timeline.index, one.timeline.to_numpy() @ uses)

        queues = (queue_in(result) - queue_in(self.with_plenty)).clip(min=0)
        is_open = self._demand.counts[self._resource] > 0
        last_open = np.flatnonzero(is_open)[is_open.cumsum() - 1]  # which is to blame for what waits while it is closed
        np.maximum.at(blamed := np.zeros(len(queues)), last_open, queues)
        return blamed

    def _judged(self, servers: Array, result: PathwayResult) -> Trial:
        """If the day misses a target, that is put down to the periods with the longest queues.

        Where nobody waits for this resource, more of it cannot help, and the period passes.
        """
        queues = self._queues(result)
        strain = (self._by_the_hour(result.late) / self._most_late).max(axis=0) * (queues > 0)
        if (not result.meets_targets or result.mean_wait > self._most_wait) and queues.any():
            strain = np.maximum(strain, queues / (_NEARLY_THE_LONGEST * queues.max()))
        return self._trial(servers, strain, all_busy=queues.clip(max=1))

    def _overloaded(self, servers: Array) -> Trial:
        is_open, rates = self._demand.counts[self._resource] > 0, self._demand.all_rates
        work = is_open * (rates if rates @ is_open else 1) / np.maximum(servers, _NOBODY_ON)
        return self._trial(servers, work / (_NEARLY_THE_LONGEST * work.max()), all_busy=np.ones(len(servers)))

    def _trial(self, servers: Array, strain: Array, all_busy: Array) -> Trial:
        """A period fails if its `strain` is over 1."""
        in_time, none = 1 - strain * (1 - self.as_one_target.wait_share), np.zeros(len(servers))
        periods = {"p_within": in_time, "p_lost": none, "utilization": none, "all_busy": all_busy}
        return Trial(periods, overtime=0.0, paid_time=float(self._demand.lengths @ servers))
