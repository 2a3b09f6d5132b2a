"""How a booked clinic does with one diary."""

from dataclasses import replace
from functools import lru_cache

from ...engine.budget import DIARY_PAGE, Budget, DiaryBudget, reporting
from ...engine.diary import Model, assess_diary
from ...model.diary import Diary, DiaryResult, diary_totals
from ...scenario import OneStep
from ...scenario.booked_steps import model_for
from ...scenario.diaries import diary_of
from .values import DiaryOption


@lru_cache(256)
def solved(model: Model, diary: Diary, wait_within: float | None, budget: Budget) -> DiaryResult:
    return assess_diary(model, diary, wait_within, reporting(budget))


def option(scenario: OneStep, diary: Diary | None = None, budget: DiaryBudget = DIARY_PAGE) -> DiaryOption:
    """The scenario with this diary, or with its own. It has no cost if there are other staff, who have no price."""
    diary, clinic = diary or diary_of(scenario), scenario.clinic
    scenario = replace(scenario, diary=diary)
    found = solved(model_for(scenario), diary, scenario.targets.wait_within, budget.answer)
    attending = len(diary.times) * (1 - diary.no_show) / (diary.closes or found.finish)
    inputs = vars(clinic) | {"arrival_rate": attending + diary.walk_in_rate, "bookings": len(diary.times)}
    cost = 0 if scenario.session.others else scenario.advice_costs.server * clinic.servers
    return DiaryOption(scenario, diary_totals(found).including(**inputs, cost=cost), found.patients)
