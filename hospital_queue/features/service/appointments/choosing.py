"""Which search a diary gets, and what that search must keep to. docs/bookings.md gives the rules."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Literal

from ....engine.budget import DiaryBudget, reporting
from ....engine.diary import Model
from ....model.bookable import Bookable
from ....model.clinic import Clinic
from ....model.diary import Diary, DiaryResult
from ....runtime.allowance import Allowance
from ....runtime.progress import progress, quietly
from ....scenario.diaries import (
    GRID,
    HasADiary,
    bookable,
    diary_of,
    model_for,
    overtime_allowed,
    times_seen,
    without_its_times,
)
from ....scenario.units import from_minutes
from .options import option, solved
from .rearranging import Rearranging
from .scoring import Aim
from .sessions import Rebooked, by_session, long_gaps
from .values import DiaryOption

Way = Literal["best", "simple", "rough"]
"""The best diary that a search can find, the best simple rule, or a quick first try."""

_NEAR_MISS = 0.015  # of the share who are seen in time
_PROMISING = 0.15  # the same, for a quick search, which a full one may better by this much
_CLOSER = 4  # times as many patients, to judge whether one more can be booked
_INTO_A_BREAK = 5.5  # minutes by which a suggested visit may be due to run into one: a slot, and a little for rounding
_NO_ROOM = 0.9  # a diary with this share of the overtime allowed can hardly finish later


def is_one_queue(scenario: HasADiary) -> bool:
    return isinstance(model_for(scenario), Clinic)


def has_breaks(scenario: HasADiary) -> bool:
    model = model_for(scenario)
    return not isinstance(model, Clinic) and bool(model.breaks)


def gaps_taken_for_breaks(scenario: HasADiary) -> tuple[tuple[float, float], ...]:
    """Return a diary's long gaps, but for those that its breaks explain.

    Each starts at the first slot after a booking. Any later, and one search after another would creep into it.
    """
    model, breaks = model_for(scenario), bookable(scenario).breaks
    visit = 1 / model.primary_rate if isinstance(model, Clinic) else max(times_seen(scenario).values())
    slot = from_minutes(GRID, scenario.unit)
    gaps = [(last + slot, later) for last, later in long_gaps(visit, diary_of(scenario)) if last + slot < later]
    return tuple((start, end) for start, end in gaps if not any(first < end and start < last for first, last in breaks))


@lru_cache(256)
def _rearranged(way: Way, model: Model, diary: Diary, aim: Aim, hours: Bookable, chooser: "Chooser") -> Diary | None:
    def judge(candidate: Diary) -> DiaryResult:
        with quietly():
            return solved(model, candidate, None, chooser.budget.answer)

    allowance = Allowance(chooser.budget.rearranging, progress.get())
    search = Rearranging(model, diary, aim, hours, chooser.step, judge, allowance)
    return {"best": search.best, "simple": search.best_rule, "rough": search.roughly}[way]()


@lru_cache(32)
def _by_slopes(clinic: Clinic, diary: Diary, finish_by: float | None, chooser: "Chooser") -> Rebooked:
    step, budget = chooser.step, chooser.budget
    return by_session(clinic, diary, step, finish_by, reporting(budget.answer), budget.by_slopes)


def until_it_stands(today: DiaryOption, improve: Callable[[DiaryOption], DiaryOption]) -> DiaryOption:
    """Improve what is found in its turn, until nothing is worth a change. Once applied, it then asks for no other."""
    found = improve(today)
    while today.is_worth_changing_to(found) and found.is_worth_changing_to(further := improve(found)):
        today, found = found, further
    return found


@dataclass(frozen=True)
class Chooser:
    """Its diaries have times that are multiples of any `step`, and each of its searches keeps to the `budget`."""

    step: float | None
    budget: DiaryBudget

    def option(self, scenario: HasADiary, diary: Diary | None = None) -> DiaryOption:
        return option(scenario, diary, self.budget)

    def _by_simulation(self, way: Way, scenario: HasADiary, start: Diary, aim: Aim) -> DiaryOption | None:
        """A simple rule keeps its even gaps right up to a break. Any other diary leaves time to finish before one."""
        hours = bookable(scenario).also_avoiding(gaps_taken_for_breaks(scenario))
        overrun = math.inf if way == "simple" else from_minutes(_INTO_A_BREAK, scenario.unit)
        diary = _rearranged(way, model_for(scenario), start, aim._replace(into_a_break=overrun), hours, self)
        return self.option(scenario, diary) if diary else None

    def _over_the_session(self, way: Way, scenario: HasADiary, considerate: bool = True) -> DiaryOption | None:
        """Return a diary whose only limit is the overtime allowed, or None if none was found that keeps to it."""
        aim = Aim(overtime=overtime_allowed(scenario), considerate=considerate)
        return self._by_simulation(way, scenario, without_its_times(diary_of(scenario)), aim)

    def _slopes(self, today: DiaryOption, finish_by: float | None) -> Rebooked:
        clinic = model_for(today.scenario)
        assert isinstance(clinic, Clinic)
        return _by_slopes(clinic, diary_of(today.scenario), finish_by, self)

    def _must_get_inside_closing(self, today: DiaryOption, finish_by: float | None) -> bool:
        """Whether today's diary runs too late, and another was found that does not."""
        is_late = finish_by is None and today.is_late
        return is_late and self._over_the_session("best", today.scenario) is not None

    def _follows_slopes(self, today: DiaryOption, finish_by: float | None) -> bool:
        """Whether the search for a clinic of one step will do. It is exact, but cannot keep a limit on overtime."""
        if not is_one_queue(today.scenario) or self._must_get_inside_closing(today, finish_by):
            return False
        if finish_by is not None or today.is_late:
            return True
        return not self.option(today.scenario, self._slopes(today, None).best).is_late

    def is_cut_short(self, today: DiaryOption, finish_by: float | None) -> bool:
        """Whether a search that could have run to its end was stopped. Annealing has no such end."""
        return self._follows_slopes(today, finish_by) and self._slopes(today, finish_by).cut_short

    def rebooked(self, way: Way, today: DiaryOption, finish_by: float | None = None) -> DiaryOption:
        """A diary that runs late first gets inside closing time, if any can. Any other finishes no later than it does.

        If the search finds nothing, the answer is today's.
        """
        scenario = today.scenario
        if self._must_get_inside_closing(today, finish_by):
            return self._over_the_session(way, scenario) or today
        if self._follows_slopes(today, finish_by):
            return self.option(scenario, getattr(self._slopes(today, finish_by), way))
        if finish_by is not None:
            aim = Aim(finish_by, considerate=True)
        else:
            overtime = math.inf if today.is_late else overtime_allowed(scenario)
            as_judged = solved(model_for(scenario), diary_of(scenario), None, self.budget.answer)
            aim = Aim(as_judged.finish, overtime, considerate=True)  # a search's diaries meet the same patients
        return self._by_simulation(way, scenario, diary_of(scenario), aim) or today

    def _is_on_the_grid(self, found: DiaryOption) -> bool:
        step = self.step
        return not step or all(math.isclose(time / step, round(time / step)) for time in diary_of(found.scenario).times)

    def best(self, today: DiaryOption, finish_by: float | None = None) -> DiaryOption:
        """A rule that is as good as the best on the grid takes its place. A plain clinic's best stays on the grid."""
        best, simple = (self.rebooked(way, today, finish_by) for way in ("best", "simple"))
        if is_one_queue(today.scenario) and not self._is_on_the_grid(simple):
            return best
        is_as_good = simple.result["mean_wait"] <= best.result["mean_wait"] and simple.misses <= best.misses
        return simple if is_as_good and simple.scenario != today.scenario else best

    def best_rule(self, today: DiaryOption) -> DiaryOption:
        return until_it_stands(today, partial(self.rebooked, "simple"))

    def _polished(self, found: DiaryOption) -> DiaryOption:
        further = until_it_stands(found, self.best)
        return further if found.is_worth_changing_to(further) else found

    def finishing_later(self, found: DiaryOption) -> DiaryOption:
        """Spread a diary that misses a wait target over the rest of its session, if that is worth the change."""
        scenario = found.scenario
        has_room = found.result["overtime"] < _NO_ROOM * overtime_allowed(scenario) < math.inf
        if not (found.misses and has_room):
            return found
        roomier = self._over_the_session("rough" if is_one_queue(scenario) else "best", scenario)
        return self._polished(roomier) if roomier and found.is_worth_changing_to(roomier) else found

    def roughly(self, scenario: HasADiary) -> DiaryOption | None:
        """Return a quick search's diary for the same patients, or None if it found none that keeps to closing time."""
        return self._over_the_session("rough", scenario)

    def if_promising(self, scenario: HasADiary) -> DiaryOption | None:
        """The same, but a diary that comes near its targets gets a full search."""
        found = self.roughly(scenario)
        return self._over_the_session("best", scenario) if found and 0 < found.shortfall < _PROMISING else found

    def quickly_fitted(self, scenario: HasADiary) -> DiaryOption | None:
        """Return a diary for the same patients that meets every target, if a quick search finds one."""
        found = self.roughly(scenario)
        return found if found and not found.misses else None

    def _judging_more_closely(self) -> "Chooser":
        """A search keeps the top of its interval within the overtime allowed, so a narrower one leaves it more room."""
        answer = replace(self.budget.answer, patients=_CLOSER * (self.budget.answer.patients or 0))
        return replace(self, budget=self.budget._replace(answer=answer))

    def thoroughly_fitted(self, scenario: HasADiary) -> DiaryOption | None:
        """The same, by full searches that ask only for the targets. After a near miss, `best` has its turn too.

        Where there are breaks, a rule must still be considerate, since nothing else would keep it from using them up.
        """
        is_considerate: dict[Way, bool] = {"best": False, "simple": has_breaks(scenario)}
        is_near, closer = False, self._judging_more_closely()
        for found in filter(None, (closer._over_the_session(way, scenario, it) for way, it in is_considerate.items())):
            if not found.misses:
                return found
            is_near |= found.shortfall < _NEAR_MISS and not found.is_late
        return best if is_near and not (best := self.best(self.option(scenario))).misses else None
