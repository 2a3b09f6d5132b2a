"""How a booked clinic does, and how it could book."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial

from ....engine.budget import DIARY_PAGE, DiaryBudget, reporting
from ....engine.diary import simulated_diary
from ....model.clinic import Clinic
from ....model.diary import diary_totals
from ....model.errors import Field, NoAnswer
from ....model.inputs import Named
from ....model.results import Result
from ....runtime.progress import progress
from ....scenario import Scenario, Service
from ....scenario.diaries import GRID, HasADiary, diary_of, in_the_mix, mix_of, model_for, times_seen
from ....scenario.laying_out import Layout, laid_out
from ....scenario.units import from_minutes
from ..levers.lever import those_allowed
from .capacity import fullest
from .choosing import Chooser, gaps_taken_for_breaks, until_it_stands
from .options import option as option
from .rebooking import FINISH_BY, SAME_FINISH, STEP, Rebooking
from .values import BookingOptions, DiaryOption

_FINISHES = (-2, -1, 1, 2, 4)  # to weigh against the best's, in units of about half a test


def grid_of(scenario: HasADiary) -> float:
    return from_minutes(GRID, scenario.unit)


def has_a_long_gap(scenario: HasADiary) -> bool:
    return bool(gaps_taken_for_breaks(scenario))


def rebooked(
    scenario: HasADiary, step: float | None, finish_by: float | None = None, budget: DiaryBudget = DIARY_PAGE
) -> BookingOptions:
    """Today's diary, the best whose times are multiples of any `step`, and a simple rule."""
    chooser, finish_by = Chooser(STEP.check(step), budget), FINISH_BY.check(finish_by)
    today = chooser.option(scenario)
    best = until_it_stands(today, chooser.best) if finish_by is None else chooser.best(today, finish_by)
    if finish_by is not None and best.result["finish"] > finish_by * (1 + SAME_FINISH):
        raise NoAnswer(Field("finish_by"), " cannot be met, even with everybody booked at the start")
    simple = chooser.rebooked("simple", today, finish_by)
    return BookingOptions(today, best, simple, has_a_long_gap(scenario), chooser.is_cut_short(today, finish_by))


def with_time_to_spare(found: BookingOptions, step: float | None, budget: DiaryBudget = DIARY_PAGE) -> BookingOptions:
    """A wait target that no diary meets without finishing later may be helped by using the rest of the session."""
    later = Chooser(step, budget).finishing_later(found.best)
    return found if later is found.best else replace(found, best=later, cut_short=False)


def better(scenario: HasADiary, budget: DiaryBudget = DIARY_PAGE) -> BookingOptions:
    """On the grid that a booking desk can use. It finishes later only for the sake of a wait target."""
    if (today := option(scenario, budget=budget)).is_far_past_full_load:
        return BookingOptions(today, today, today, has_a_long_gap(scenario), cut_short=False)
    return with_time_to_spare(rebooked(scenario, grid_of(scenario), budget=budget), grid_of(scenario), budget)


def with_the_best_rule(found: BookingOptions, budget: DiaryBudget = DIARY_PAGE) -> BookingOptions:
    """It takes longer, so it is for where the rule is offered."""
    if found.today.is_far_past_full_load:
        return found
    return replace(found, simple=Chooser(grid_of(found.today.scenario), budget).best_rule(found.today))


@lru_cache(16)
def trade_off(scenario: HasADiary, budget: DiaryBudget = DIARY_PAGE) -> list[DiaryOption]:
    """The least waiting for some earlier and later finishes, in order of finish. It is for one queue."""
    best, step = better(scenario, budget).best, grid_of(scenario)
    clinic = model_for(scenario)
    assert isinstance(clinic, Clinic)
    rebooking = Rebooking(clinic, diary_of(best.scenario), step, reporting(budget.answer), budget.by_slopes)
    stride, options = max(0.5 / clinic.primary_rate, step), [best]
    for count in _FINISHES:
        with suppress(NoAnswer):
            diary = rebooking.best(max(best.result["finish"] + count * stride, 0), thorough=False)
            options.append(option(scenario, diary, budget))
    frontier: list[DiaryOption] = []
    for one in sorted(options, key=lambda one: one.result["finish"]):
        if not frontier or one.result["mean_wait"] < frontier[-1].result["mean_wait"]:
            frontier.append(one)
    return frontier


def _fullest_from(start: DiaryOption, chooser: Chooser) -> DiaryOption | None:
    mix, times = mix_of(start.scenario), times_seen(start.scenario)
    unnamed = replace(start.scenario, name=Scenario.name)

    def for_so_many(patients: int) -> HasADiary:
        laid = laid_out(unnamed, Layout(mixed=True), in_the_mix(mix, times, patients))
        return replace(laid, mix=Named(mix)) if isinstance(laid, Service) and len(mix) > 1 else laid

    def tried_by(search: Callable[[HasADiary], DiaryOption | None], patients: int) -> DiaryOption | None:
        """So few may leave a target with nobody that it is for."""
        return next(map(search, those_allowed([partial(for_so_many, patients)])), None)

    return fullest(start, partial(tried_by, chooser.quickly_fitted), partial(tried_by, chooser.thoroughly_fitted))


def most_bookings(scenario: HasADiary, budget: DiaryBudget = DIARY_PAGE) -> DiaryOption | None:
    """The fullest diary within the targets that keeps the mix of types. None if not even one patient can be booked.

    It is never fewer than today's patients if `better` can book those within the targets.
    """
    chooser = Chooser(grid_of(scenario), budget)
    today = chooser.option(scenario)
    most = _fullest_from(today, chooser)
    is_fewer = most is None or most.result["bookings"] < today.result["bookings"]
    if is_fewer and not (best := better(scenario, budget).best).misses:
        return _fullest_from(best, chooser)
    return most


def simulated(scenario: HasADiary, patients: int, seed: int) -> Result:
    """The diary by simulation, whether or not it has an exact answer."""
    return diary_totals(simulated_diary(model_for(scenario), diary_of(scenario), None, patients, seed, progress.get()))
