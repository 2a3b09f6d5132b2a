"""How a booked clinic does with one diary."""

from dataclasses import replace
from functools import lru_cache

from ....engine.budget import DIARY_PAGE, Budget, DiaryBudget, reporting
from ....engine.diary import Model, assess_diary
from ....model.diary import Diary, DiaryResult, diary_totals
from ....model.pathway.definition import TimeTarget
from ....model.pathway.targets import BUSY, LOST, MEAN_WAIT, OVERTIME, TOTAL_WAIT, Attained
from ....model.pathway.workload import overloaded
from ....model.results import Result
from ....scenario import Service
from ....scenario.diaries import HasADiary, diary_of, diary_targets, model_for
from ..answers import answer
from ..values import Answer
from .values import DiaryOption

_MEASURES = {TOTAL_WAIT: "p_within", MEAN_WAIT: "mean_wait", OVERTIME: "overtime", LOST: "p_lost", BUSY: "utilization"}


@lru_cache(256)
def solved(model: Model, diary: Diary, wait_within: float | None, budget: Budget) -> DiaryResult:
    return assess_diary(model, diary, wait_within, reporting(budget))


def _attained(target: TimeTarget, totals: Result) -> Attained:
    measure = _MEASURES[target.measure]
    return Attained(target, totals[measure], totals.half_width.get(measure, 0.0))


def of_an_answer(found: Answer) -> DiaryOption:
    if found.result is None:
        raise overloaded(found.overloads)
    diary = found.result.diary
    assert diary
    totals = diary_totals(diary).including(bookings=len(diary.patients))
    return DiaryOption(found.scenario, totals, diary.patients, found.attained)


def option(scenario: HasADiary, diary: Diary | None = None, budget: DiaryBudget = DIARY_PAGE) -> DiaryOption:
    """The scenario with this diary, or with its own. A service's figures are those of its answer on every page."""
    if isinstance(scenario, Service):
        return of_an_answer(answer(scenario.with_diary(diary) if diary else scenario, budget.of_a_service))
    scenario = replace(scenario, diary=(diary := diary or diary_of(scenario)))
    found = solved(model_for(scenario), diary, scenario.targets.wait_within, budget.answer)
    totals = diary_totals(found).including(bookings=len(diary.times))
    return DiaryOption(scenario, totals, found.patients, [_attained(one, totals) for one in diary_targets(scenario)])
