"""The services that a search of shifts tries. All meet the same patients, so that small differences show."""

import math

import numpy as np

from ....engine.budget import PATHWAY_SHIFT, ServiceBudget
from ....engine.pathway_trials import Screening, work_behind
from ....model.clinic import Array
from ....model.pathway.workload import certain_visits
from ....runtime.allowance import Allowance
from ....runtime.progress import progress, quietly
from ....scenario import Service
from ....scenario.service.hours import DAY, MINUTES_AN_HOUR, WEEKDAYS
from ...day.judge import NOBODY_ON
from ..answers import answer, overloads_of
from ..trials import without_pictures

_SCREENING_SEED = 1  # a full answer's is 0
_SAFE = 0.004  # of a share: about the interval of a full answer that is close to its target
_ROOM, _SPEED = 0.3, 0.02  # how much these add to a merit: room on the tightest target, and being quicker
_OVERLOADED = -10
_TO_CLEAR = 3  # times its wait: how long a queue lasts
_HOURS_AHEAD, _HARDLY_ANY = 12, 1e-3


def _with_what_follows(queues: Array, an_hour: float) -> Array:
    """Return each hour's queue, and part of the later ones: more, the longer it takes to clear with so many an hour."""
    lasts = np.exp(-an_hour / (_TO_CLEAR * np.maximum(queues, _HARDLY_ANY)))
    worth = queues
    for _ in range(_HOURS_AHEAD):
        worth = queues + lasts * np.roll(worth, -1)
    return worth


class ShiftTrials:
    def __init__(self, today: Service, work: float, budget: ServiceBudget) -> None:
        self._budget, self.allowance = budget, Allowance(work, progress.get())
        self._screening = Screening(without_pictures, today.targets, PATHWAY_SHIFT, _SCREENING_SEED, self.allowance)
        self._bar = _SAFE  # the margin that a short run must show
        self._confirmed: dict[Service, bool] = {}
        self._excess: dict[Service, float] = {}

    def may_try(self, service: Service, share: float) -> bool:
        """Whether less than this share of the allowance is spent, or it would take none."""
        return self.allowance.share_spent < share or self._screening.has_tried(service)

    def _excess_load(self, service: Service) -> float:
        if service not in self._excess:
            overloads = overloads_of(service, certain_visits(service.pathway, service.demand))
            self._excess[service] = sum(one.load for one in overloads)
        return self._excess[service]

    def _margins(self, service: Service) -> list[float]:
        return [one.margin for one in self._screening.attained(service)]

    def _keeps_up(self, service: Service) -> bool:
        return not self._excess_load(service) and self._screening.mean_time(service) is not None

    def merit(self, service: Service) -> float:
        """Higher is better. It is mostly how near the targets are to being met."""
        if (mean_time := self._screening.mean_time(service)) is None:
            return _OVERLOADED - self._excess_load(service)
        margins = self._margins(service)
        on_targets = sum(min(margin, 0) for margin in margins) + _ROOM * min(margins, default=0)
        return round(on_targets - _SPEED * math.log(mean_time or 1) - self._excess_load(service), 6)

    def seems_to_do(self, service: Service) -> bool:
        if service in self._confirmed:
            return self._confirmed[service]
        return self._keeps_up(service) and min(self._margins(service), default=math.inf) >= self._bar

    def confirms(self, service: Service) -> bool:
        """Whether its full answer is fit to recommend. That also shows how far the short runs flatter its like."""
        if service not in self._confirmed:
            with quietly():
                found = answer(service, self._budget.answer)
            self.allowance.spend(work_behind(found.result))
            self._confirmed[service] = found.is_sound
            if found.worst and not found.overloads:
                flattery = min(self._margins(service)) - found.worst.margin
                self._bar = flattery + (
                    min(found.worst.doubt, _SAFE) if found.is_sound else max(found.worst.doubt, _SAFE)
                )
        return self._confirmed[service]

    def pressure(self, service: Service, name: str) -> Array:
        """Return roughly how much one more would help, in each minute of the week."""
        demand, timetable = service.demand, service.timetable
        if (timeline := self._screening.timeline(service)) is None:
            coming = demand.all_rates if demand.all_rates.any() else np.ones(len(demand.lengths))
            queues = coming / np.maximum(demand.counts[name], NOBODY_ON) * timetable.is_open
        else:
            queues = np.interp(demand.middles, timeline.index, timeline.to_numpy() @ service.pathway.uses(name))
        hourly = np.resize(timetable.by_the_clock(queues * demand.lengths), (len(WEEKDAYS), int(DAY))).ravel()
        return _with_what_follows(hourly, service.people / timetable.open_hours).repeat(MINUTES_AN_HOUR)

    def waited_for(self, service: Service) -> list[str]:
        """Return the resources that hold patients up, the worst first."""
        if self._excess_load(service):
            return [one.resource for one in overloads_of(service, certain_visits(service.pathway, service.demand))]
        shortages = self._screening.shortages(service)
        by_name = dict(
            zip(service.counts, np.ones(len(service.counts)) if shortages is None else shortages, strict=True)
        )
        return sorted((name for name in by_name if by_name[name] > 0), key=lambda name: -round(by_name[name], 9))
