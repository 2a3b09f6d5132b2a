"""The services that one search tries, within its allowance of work."""

import math
from dataclasses import replace
from typing import NamedTuple

from ...engine.budget import PATHWAY_GLANCE, ServiceBudget
from ...engine.pathway_trials import Screening, work_behind
from ...model.pathway.definition import Pathway
from ...model.pathway.demand import Demand
from ...model.pathway.workload import certain_overloads
from ...runtime.allowance import Allowance
from ...runtime.progress import progress, quietly
from ...scenario import Service
from .answers import answer
from .levers import nudged
from .levers.diary import booked_afresh
from .levers.lever import Nudged
from .values import Answer, OnATie, Slip

_SCREENING_SEED = 1  # a full answer's is 0
_CLOSE_CALL_VISITS = 300_000  # the most that a service is screened with
_LEEWAY = 0.5  # half-widths by which it may miss a target, and still be screened further
_NOTICEABLE_FALL = _MOST_FLATTERY = 0.01  # of a share in time
_DECIMALS_OF_A_MARGIN = 2
_SHARE_FOR_LONG_SHOTS = 0.6  # of the allowance
_SHARE_OF_A_SEARCH = 0.2  # of a full one for a diary, which is what a quick one takes
_SHARE_FOR_NUDGES = 0.2  # of the allowance: the most that goes on nudging one service


class Merit(NamedTuple):
    """Higher is better: the margin on the tightest target, and then how quickly all are done."""

    margin: float
    speed: float


def without_pictures(service: Service) -> tuple[Pathway, Demand]:
    """Return what is simulated, without the detail that only a page would draw."""
    return service.pathway, replace(service.demand, timeline_gaps=None, is_itemised=False)


class Trials:
    """Each service is charged for once, even if its answer was cached, so a search always ends in the same place."""

    def __init__(self, today: Service, budget: ServiceBudget) -> None:
        self._budget, self._allowance = budget, Allowance(budget.changes, progress.get())
        self._screening = Screening(without_pictures, today.targets, PATHWAY_GLANCE, _SCREENING_SEED, self._allowance)
        self._slips: dict[Service, Slip | None] = {}
        self._seems: dict[Service, bool] = {}
        self._confirmed: dict[Service, bool] = {}
        self._margin_too_small = 0.0  # on screening

    @property
    def used_up(self) -> bool:
        return self._allowance.used_up

    @property
    def has_work_to_spare(self) -> bool:
        """Whether there is enough left to try long shots."""
        return self._allowance.share_spent < _SHARE_FOR_LONG_SHOTS

    def may_try(self, service: Service) -> bool:
        """Whether there is work left for it, or it would take none."""
        return not self.used_up or self._screening.has_tried(service)

    def _margin(self, service: Service) -> float:
        return min((one.margin for one in self._screening.attained(service)), default=math.inf)

    def seems_to_do(self, service: Service) -> bool:
        """Whether a short simulation has it keeping up and meeting the targets, with nothing known against it."""
        if service not in self._seems:
            self._seems[service] = self._screening.is_hopeful(service, _CLOSE_CALL_VISITS, _LEEWAY)
        if not self._seems[service] or self._slips.get(service):
            return False
        return self._confirmed.get(service, self._margin(service) > self._margin_too_small)

    def _slip(self, service: Service, nudge: Nudged) -> Slip | None:
        """The two meet the same patients, so even a first look shows how far a share falls."""
        before, after = self._screening.first_look(service), self._screening.first_look(nudge.service)
        if before is None or after is None:
            return Slip(nudge.what, None)
        for one, on_time, off_time in zip(self._screening.attained(service), before, after, strict=True):
            if on_time.margin - off_time.margin > max(one.margin, _NOTICEABLE_FALL):
                return Slip(nudge.what, one.worsened(on_time, off_time))
        return None

    def _first_slip(self, service: Service) -> Slip | None:
        """A very large service is tried with only the likeliest nudges."""
        nudges = nudged(service)
        if nudges and (each := self._screening.work_of_a_look(service)):
            nudges = nudges[: math.ceil(_SHARE_FOR_NUDGES * self._budget.changes / each)]
        return next(filter(None, (self._slip(service, nudge) for nudge in nudges)), None)

    def slip(self, service: Service) -> Slip | None:
        """Return a way of being five minutes off that would make it miss a target, if there is one."""
        if service not in self._slips:
            self._slips[service] = self._first_slip(service)
        return self._slips[service]

    @property
    def on_a_tie(self) -> list[OnATie]:
        """The services that seemed to do, until they were nudged."""
        return [OnATie(service, slip) for service, slip in self._slips.items() if slip and self._seems.get(service)]

    def is_promising(self, service: Service) -> bool:
        """Whether it is fit to recommend, as far as is known without its full answer."""
        return self.seems_to_do(service) and not self.slip(service)

    def confirms(self, service: Service) -> bool:
        """Whether its full answer is fit to recommend too.

        If not, the screening flatters services like it, and from then on they must pass by more than this one did.
        """
        if service not in self._confirmed:
            with quietly():
                found = answer(service, self._budget.answer)
            self._allowance.spend(work_behind(found.result))
            if not found.is_sound and self._screening.has_tried(service):
                self._margin_too_small = max(self._margin_too_small, min(self._margin(service), _MOST_FLATTERY))
            self._confirmed[service] = found.is_sound and not self.slip(service)
        return self._confirmed[service]

    def merit(self, service: Service) -> Merit:
        """One that is known to rest on a tie counts as it does when the tie goes the other way."""
        if (mean_time := self._screening.mean_time(service)) is None:
            return Merit(-math.inf, -sum(one.load for one in certain_overloads(service.pathway, service.demand)))
        margins = [one.margin for one in self._screening.attained(service)]
        if slip := self._slips.get(service):
            margins.append(slip.missed.margin if slip.missed else -1)
        return Merit(round(min(margins, default=0), _DECIMALS_OF_A_MARGIN), -mean_time)


class RebookingTrials(Trials):
    """Each service is judged with a diary that suits it. That is near its limits, so it gets a full answer at once."""

    def __init__(self, today: Service, budget: ServiceBudget) -> None:
        super().__init__(today, budget)
        self._answers = {today: answer(today, budget.answer)}  # today's own staff have had their search

    def answer(self, service: Service) -> Answer:
        """With today's diary, if that will do."""
        if service not in self._answers:
            with quietly():
                found = answer(service, self._budget.answer)
                if not found.is_sound:
                    found = answer(booked_afresh(service, self._budget.diary), self._budget.answer)
                    self._allowance.spend(_SHARE_OF_A_SEARCH * self._budget.diary.rearranging)
            self._allowance.spend(work_behind(found.result))
            self._answers[service] = found
        return self._answers[service]

    def may_try(self, service: Service) -> bool:
        return not self.used_up or service in self._answers

    def seems_to_do(self, service: Service) -> bool:
        return self.answer(service).is_sound

    is_promising = confirms = seems_to_do

    def merit(self, service: Service) -> Merit:
        found = self.answer(service)
        margin = found.worst.margin if found.worst else 0
        return Merit(round(margin, _DECIMALS_OF_A_MARGIN), -found.result.mean_time if found.result else -math.inf)
