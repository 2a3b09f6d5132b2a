"""How a booked clinic does, and how it could book."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial

from ...engine.budget import DIARY_PAGE, DiaryBudget, reporting
from ...engine.diary import simulated_diary
from ...model.diary import diary_totals
from ...model.errors import Field, NoAnswer
from ...model.results import Result
from ...runtime.progress import progress
from ...scenario import OneStep, Scenario
from ...scenario.booked_steps import model_for
from ...scenario.diaries import GRID, diary_of, in_the_mix, mix_of
from ...scenario.laying_out import Layout, laid_out, with_mix
from ...scenario.units import from_minutes
from .capacity import fullest
from .choosing import Chooser, gaps_taken_for_breaks, until_it_stands
from .options import option as option
from .rebooking import FINISH_BY, SAME_FINISH, STEP, Rebooking
from .staff_search import added, enough_staff, fewest_added, one_more_and_fewer
from .values import BookingOptions, DiaryOption, Staffing

_FINISHES = (-2, -1, 1, 2, 4)  # to weigh against the best's, in units of about half a test


def _grid(scenario: OneStep) -> float:
    return from_minutes(GRID, scenario.unit)


def has_a_long_gap(scenario: OneStep) -> bool:
    return bool(gaps_taken_for_breaks(scenario))


def rebooked(
    scenario: OneStep, step: float | None, finish_by: float | None = None, budget: DiaryBudget = DIARY_PAGE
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


def better(scenario: OneStep, budget: DiaryBudget = DIARY_PAGE) -> BookingOptions:
    """On the grid that a booking desk can use. It finishes later only for the sake of a wait target."""
    if (today := option(scenario, budget=budget)).is_far_past_full_load:
        return BookingOptions(today, today, today, has_a_long_gap(scenario), cut_short=False)
    return with_time_to_spare(rebooked(scenario, _grid(scenario), budget=budget), _grid(scenario), budget)


def with_the_best_rule(found: BookingOptions, budget: DiaryBudget = DIARY_PAGE) -> BookingOptions:
    """It takes longer, so it is for where the rule is offered."""
    if found.today.is_far_past_full_load:
        return found
    return replace(found, simple=Chooser(_grid(found.today.scenario), budget).best_rule(found.today))


@lru_cache(16)
def trade_off(scenario: OneStep, budget: DiaryBudget = DIARY_PAGE) -> list[DiaryOption]:
    """The least waiting for some earlier and later finishes, in order of finish. It is for a plain session."""
    best, step = better(scenario, budget).best, _grid(scenario)
    rebooking = Rebooking(scenario.clinic, diary_of(best.scenario), step, reporting(budget.answer), budget.by_slopes)
    stride, options = max(0.5 / scenario.clinic.primary_rate, step), [best]
    for count in _FINISHES:
        with suppress(NoAnswer):
            diary = rebooking.best(max(best.result["finish"] + count * stride, 0), thorough=False)
            options.append(option(scenario, diary, budget))
    frontier: list[DiaryOption] = []
    for one in sorted(options, key=lambda one: one.result["finish"]):
        if not frontier or one.result["mean_wait"] < frontier[-1].result["mean_wait"]:
            frontier.append(one)
    return frontier


def enough(scenario: OneStep, names: Iterable[str], budget: DiaryBudget = DIARY_PAGE) -> DiaryOption:
    """Today's diary, with the fewest of these staff and places that meet its targets."""
    judge = partial(option, budget=budget)
    return enough_staff(judge(scenario), judge, names)


def _with_another_diary(today: DiaryOption, as_booked: DiaryOption, budget: DiaryBudget) -> DiaryOption | None:
    """Return more staff and another diary, if that meets the targets with fewer added than `as_booked` has."""
    cannot_be_beaten = not as_booked.misses and added(today, as_booked) <= 1
    if cannot_be_beaten:
        return None
    chooser = Chooser(_grid(today.scenario), budget)

    def judge(search: Callable[[OneStep], DiaryOption | None], other: OneStep) -> DiaryOption:
        """Always start from today's diary. Today's own staff have had their search already."""
        own = chooser.option(today.scenario.with_counts(other.counts))
        if not own.misses or not added(today, own):
            return own
        return search(own.scenario) or own

    found = fewest_added(
        today, quickly=partial(judge, chooser.roughly), thoroughly=partial(judge, chooser.if_promising)
    )
    if found is None:
        return None
    found = enough(found.scenario, found.scenario.counts, budget)
    is_fewer = as_booked.misses or added(today, found) < added(today, as_booked)
    return found if is_fewer and diary_of(found.scenario) != diary_of(today.scenario) else None


def staffing(found: BookingOptions, budget: DiaryBudget = DIARY_PAGE) -> Staffing:
    """Nobody is added whom booking better would spare."""
    today = found.today
    booking_will_do = today.misses and not found.best.misses
    stays = booking_will_do or today.is_far_past_full_load
    advised = today if stays else enough(today.scenario, today.scenario.counts, budget)
    scenarios = {today.scenario, advised.scenario, *one_more_and_fewer(today.scenario)}
    fewest_first = sorted(scenarios, key=lambda one: list(one.counts.values()))
    nearby = [option(one, budget=budget) for one in fewest_first]
    return Staffing(advised, nearby, None if stays else _with_another_diary(today, advised, budget))


def _fullest_from(start: DiaryOption, chooser: Chooser) -> DiaryOption | None:
    mix = mix_of(start.scenario)
    unnamed = with_mix(replace(start.scenario, name=Scenario.name), mix)

    def for_so_many(patients: int) -> OneStep:
        return laid_out(unnamed, unnamed.session, in_the_mix(unnamed, mix, patients), Layout(mixed=True))

    return fullest(
        start,
        quickly=lambda patients: chooser.quickly_fitted(for_so_many(patients)),
        thoroughly=lambda patients: chooser.thoroughly_fitted(for_so_many(patients)),
    )


def most_bookings(scenario: OneStep, budget: DiaryBudget = DIARY_PAGE) -> DiaryOption | None:
    """The fullest diary within the targets that keeps the mix of types. None if not even one patient can be booked.

    It is never fewer than today's patients if `better` can book those within the targets.
    """
    chooser = Chooser(_grid(scenario), budget)
    today = chooser.option(scenario)
    most = _fullest_from(today, chooser)
    is_fewer = most is None or most.result["bookings"] < today.result["bookings"]
    if is_fewer and not (best := better(scenario, budget).best).misses:
        return _fullest_from(best, chooser)
    return most


def simulated(scenario: OneStep, patients: int, seed: int) -> Result:
    """The diary by simulation, whether or not it has an exact answer."""
    return diary_totals(simulated_diary(model_for(scenario), diary_of(scenario), None, patients, seed, progress.get()))
