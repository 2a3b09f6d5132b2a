"""One pathway's day, tried with many rosters for one of its resources."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..model.clinic import Array
from ..model.pathway.definition import Pathway, TimeTarget
from ..model.pathway.demand import Demand
from ..model.pathway.workload import certain_overloads
from ..model.targets import Targets
from ..runtime.allowance import Allowance
from .budget import PATHWAY_ROSTER, SECONDS_PER_VISIT, Effort
from .day_trials import Trial
from .pathway import first_sample

_SEARCH_SEED = 1  # not the seed of the answer, so that a rota is confirmed on fresh random numbers
_LEAST_ALLOWED = 1e-4  # of the patients, who may be late


class RosterTrials:
    """Each trial is put as a one-step clinic's would be, so that the search for its rota can read it.

    A period's `p_within` is scaled so that it meets `as_one_target` exactly if the period meets all the targets.
    """

    def __init__(
        self, pathway: Pathway, demand: Demand, targets: Sequence[TimeTarget], resource: str, allowance: Allowance
    ) -> None:
        self._pathway, self._demand, self._targets, self._resource = pathway, demand, targets, resource
        self._allowance = allowance
        self.as_one_target = Targets(wait_within=max(target.within for target in targets))

    def tried(self, servers: Array) -> Trial:
        trial, visits = self._followed(servers, PATHWAY_ROSTER, _SEARCH_SEED)
        self._allowance.spend(visits * SECONDS_PER_VISIT)
        return trial

    def confirmed(self, servers: Array, effort: Effort) -> Trial:
        return self._followed(servers, effort, seed=0)[0]

    def _followed(self, servers: Array, effort: Effort, seed: int) -> tuple[Trial, float]:
        day = replace(self._demand, counts={**self._demand.counts, self._resource: servers})
        if any(one.resource == self._resource for one in certain_overloads(self._pathway, day)):
            everywhere = np.ones(len(servers))
            return self._trial(day, np.outer(np.ones(len(self._targets)), everywhere), everywhere), 0
        sample = first_sample(self._pathway, day, self._targets, effort, seed)
        timeline = sample.timeline()
        assert timeline is not None
        queue = timeline.to_numpy() @ self._pathway.uses(self._resource)
        period = np.searchsorted(day.edges[1:-1], timeline.index, "right")
        waiting = np.bincount(period, queue, len(servers)) / np.bincount(period, None, len(servers)).clip(min=1)
        return self._trial(day, sample.late_by_period(), waiting.clip(max=1)), sample.visits

    def _trial(self, day: Demand, late: Array, all_busy: Array) -> Trial:
        allowed = np.array([max(1 - target.share, _LEAST_ALLOWED) for target in self._targets])
        times_too_late, none = (late / allowed[:, None]).max(axis=0), np.zeros(len(all_busy))
        in_time = 1 - times_too_late * (1 - self.as_one_target.wait_share)
        periods = {"p_within": in_time, "p_lost": none, "utilization": none, "all_busy": all_busy}
        return Trial(periods, overtime=0.0, paid_time=float(day.lengths @ day.counts[self._resource]))
