"""Answers for the labs that a search tries, within an allowance of work."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from itertools import chain

from ...engine.budget import LAB_CARDS, SECONDS_PER_VISIT, Effort, LabBudget
from ...engine.pathway import assess, runs_within
from ...model.pathway.workload import Overloaded, daily_visits
from ...runtime.allowance import Allowance
from ...runtime.progress import progress, quietly
from ...scenario import Scenario, TimedLab
from .values import Answer


@lru_cache(256)
def _answer(lab: TimedLab, effort: Effort) -> Answer:
    try:
        return Answer(lab, assess(lab.pathway, lab.demand, lab.targets, effort, progress=progress.get()))
    except Overloaded as error:
        return Answer(lab, None, error.overloads)


def answer(lab: TimedLab, effort: Effort = LAB_CARDS) -> Answer:
    """Prices and names do not change it, so it is cached without them."""
    bare = replace(lab, name=Scenario.name, machine_price=0, hour_price=0, delivery_price=0)
    return replace(_answer(bare, effort), scenario=lab)


def _work(found: Answer, effort: Effort) -> float:
    if found.result is None:
        return 0
    lab = found.scenario
    runs, periods = runs_within(lab.pathway, lab.demand, effort), found.result.patients / lab.samples
    return SECONDS_PER_VISIT * daily_visits(lab.pathway, lab.demand).sum() * periods * runs.days / runs.measured


class Trials:
    """Each lab is charged for once, whether or not its answer was cached, so a search always ends in the same place."""

    def __init__(self, budget: LabBudget) -> None:
        self._budget, self._allowance = budget, Allowance(budget.search, progress.get())
        self._tried: dict[tuple[TimedLab, Effort], Answer] = {}

    @property
    def used_up(self) -> bool:
        return self._allowance.used_up

    def _charged(self, lab: TimedLab, effort: Effort) -> Answer:
        if (lab, effort) not in self._tried:
            with quietly():
                found = self._tried[lab, effort] = answer(lab, effort)
            self._allowance.spend(_work(found, effort))
        return self._tried[lab, effort]

    def answer(self, lab: TimedLab) -> Answer:
        return self._charged(lab, self._budget.answer)

    def glance(self, lab: TimedLab) -> Answer:
        return self._charged(lab, self._budget.glance)

    def if_sound(self, lab: TimedLab) -> Answer | None:
        """Only one that passes a glance gets a full answer."""
        return found if self.glance(lab).may_be_sound and (found := self.answer(lab)).is_sound else None

    def first_that_is_sound(self, labs: Iterable[TimedLab]) -> Answer | None:
        """It goes on even if the allowance is used up."""
        return next(filter(None, map(self.if_sound, labs)), None)

    def while_allowed(self, labs: Iterable[TimedLab]) -> Iterable[TimedLab]:
        return (lab for lab in labs if not self.used_up)

    def most_promising(self, labs: list[TimedLab]) -> TimedLab:
        """Of the first, and as many others as are allowed."""
        return max(chain(labs[:1], self.while_allowed(labs[1:])), key=lambda lab: self.glance(lab).merit)
