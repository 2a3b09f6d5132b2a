"""How a booked clinic does, and how it could book."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import Literal

from ...engine.budget import DIARY_CARDS, DIARY_PAGE_WORK, FULLEST_DIARY_WORK, REARRANGING_PAGE_WORK, reporting
from ...engine.diary import Model, assess_diary, simulated_diary
from ...model.bookable import Bookable
from ...model.clinic import Clinic
from ...model.diary import Diary, DiaryResult, apportioned, diary_totals
from ...model.errors import Field, NoAnswer
from ...model.results import Result
from ...runtime.allowance import Allowance
from ...runtime.progress import progress, quietly
from ...scenario import OneStep, Scenario
from ...scenario.booked_steps import model_for
from ...scenario.diaries import GRID, bookable, diary_of, mix_of, with_diary_targets
from ...scenario.laying_out import Layout, laid_out, with_mix
from ...scenario.units import from_minutes
from .capacity import fullest
from .rearranging import Rearranging
from .rebooking import FINISH_BY, SAME_FINISH, STEP, Rebooking
from .scoring import Aim
from .sessions import Rebooked, by_session, long_gaps
from .staff_search import enough_staff, one_more_and_fewer
from .values import CLOSING, BookingOptions, DiaryOption, Staffing

Way = Literal["best", "simple"]
_FINISHES = (-2, -1, 1, 2, 4)  # to weigh against the best's, in units of about half a test


@lru_cache(256)
def _solved(model: Model, diary: Diary, wait_within: float | None) -> DiaryResult:
    return assess_diary(model, diary, wait_within, reporting(DIARY_CARDS))


def option(scenario: OneStep, diary: Diary | None = None) -> DiaryOption:
    """The scenario with this diary, or with its own. It has no cost if there are other staff, who have no price."""
    diary, clinic = diary or diary_of(scenario), scenario.clinic
    scenario = replace(scenario, diary=diary)
    found = _solved(model_for(scenario), diary, scenario.targets.wait_within)
    attending = len(diary.times) * (1 - diary.no_show) / (diary.closes or found.finish)
    inputs = vars(clinic) | {"arrival_rate": attending + diary.walk_in_rate, "bookings": len(diary.times)}
    cost = 0 if scenario.session.others else scenario.advice_costs.server * clinic.servers
    return DiaryOption(scenario, diary_totals(found).including(**inputs, cost=cost), found.patients)


def _grid(scenario: OneStep) -> float:
    return from_minutes(GRID, scenario.unit)


def _long_gaps(scenario: OneStep) -> tuple[tuple[float, float], ...]:
    """They are taken for breaks only in a clinic that has said nothing of its session."""
    return long_gaps(scenario.clinic, diary_of(scenario)) if scenario.session.is_plain else ()


def has_a_long_gap(scenario: OneStep) -> bool:
    return bool(_long_gaps(scenario))


def _judge(model: Model, wait_within: float | None, diary: Diary) -> DiaryResult:
    with quietly():
        return _solved(model, diary, wait_within)


@lru_cache(64)
def _rearranged(
    way: Way, model: Model, diary: Diary, aim: Aim, hours: Bookable, step: float | None, within: float | None
) -> Diary | None:
    allowance = Allowance(REARRANGING_PAGE_WORK, progress.get())
    search = Rearranging(model, diary, aim, hours, step, partial(_judge, model, within), allowance)
    return search.best() if way == "best" else search.best_rule()


def _towards(way: Way, scenario: OneStep, aim: Aim, step: float | None) -> Diary | None:
    hours = bookable(scenario)._replace(breaks=scenario.breaks or _long_gaps(scenario))
    return _rearranged(way, model_for(scenario), diary_of(scenario), aim, hours, step, scenario.targets.wait_within)


@lru_cache(32)
def _by_session(clinic: Clinic, diary: Diary, step: float | None, finish_by: float | None) -> Rebooked:
    return by_session(clinic, diary, step, finish_by, reporting(DIARY_CARDS), DIARY_PAGE_WORK)


def _inside_closing(scenario: OneStep) -> Aim:
    return Aim(overtime=with_diary_targets(scenario).targets.max_overtime or 0, considerate=True)


def _aim(today: DiaryOption, step: float | None, finish_by: float | None) -> Aim | None:
    """A diary that runs late first gets inside closing time, if any can. Any other finishes no later than it does.

    None means that the search for a clinic of one step will do, since that can follow exact slopes.
    """
    scenario, inside = today.scenario, _inside_closing(today.scenario)
    if CLOSING in today.misses and finish_by is None and _towards("best", scenario, inside, step):
        return inside
    if scenario.session.is_plain:
        return None
    if finish_by is not None:
        return Aim(finish_by, considerate=True)
    return inside._replace(
        finish_by=today.result["finish"], overtime=math.inf if CLOSING in today.misses else inside.overtime
    )


def _found(way: Way, today: DiaryOption, step: float | None, finish_by: float | None) -> DiaryOption:
    scenario, aim = today.scenario, _aim(today, step, finish_by)
    if aim is None:
        return option(scenario, getattr(_by_session(scenario.clinic, diary_of(scenario), step, finish_by), way))
    return option(scenario, _towards(way, scenario, aim, step))


def _best(today: DiaryOption, step: float | None, finish_by: float | None) -> DiaryOption:
    """A rule that is as good as the best on the grid takes its place."""
    best, simple = (_found(way, today, step, finish_by) for way in ("best", "simple"))
    is_as_good = simple.result["mean_wait"] <= best.result["mean_wait"] and simple.misses <= best.misses
    return simple if is_as_good and simple.scenario != today.scenario else best


def _settled(today: DiaryOption, improve: Callable[[DiaryOption], DiaryOption]) -> DiaryOption:
    """What is found is improved in its turn, until nothing is worth a change. So it stands once it is applied."""
    found = improve(today)
    while today.is_worth_changing_to(found) and found.is_worth_changing_to(further := improve(found)):
        today, found = found, further
    return found


def rebooked(scenario: OneStep, step: float | None, finish_by: float | None = None) -> BookingOptions:
    """Today's diary, the best whose times are multiples of any `step`, and a simple rule."""
    today, step, finish_by = option(scenario), STEP.check(step), FINISH_BY.check(finish_by)
    search = partial(_best, step=step, finish_by=finish_by)
    best = _settled(today, search) if finish_by is None else search(today)
    if finish_by is not None and best.result["finish"] > finish_by * (1 + SAME_FINISH):
        raise NoAnswer(Field("finish_by"), " cannot be met, even with everybody booked at the start")
    is_plain = _aim(today, step, finish_by) is None
    cut_short = is_plain and _by_session(scenario.clinic, diary_of(scenario), step, finish_by).cut_short
    return BookingOptions(today, best, _found("simple", today, step, finish_by), has_a_long_gap(scenario), cut_short)


def better(scenario: OneStep) -> BookingOptions:
    """On the grid that a booking desk can use."""
    return rebooked(scenario, _grid(scenario))


def with_the_best_rule(found: BookingOptions) -> BookingOptions:
    """It takes longer, so it is for where the rule is offered."""
    search = partial(_found, "simple", step=_grid(found.today.scenario), finish_by=None)
    return replace(found, simple=_settled(found.today, search))


@lru_cache(16)
def trade_off(scenario: OneStep) -> list[DiaryOption]:
    """The least waiting for some earlier and later finishes, in order of finish. It is for a plain session."""
    best, step = better(scenario).best, _grid(scenario)
    rebooking = Rebooking(scenario.clinic, diary_of(best.scenario), step, reporting(DIARY_CARDS), DIARY_PAGE_WORK)
    stride, options = max(0.5 / scenario.clinic.primary_rate, step), [best]
    for count in _FINISHES:
        with suppress(NoAnswer):
            diary = rebooking.best(max(best.result["finish"] + count * stride, 0), thorough=False)
            options.append(option(scenario, diary))
    frontier: list[DiaryOption] = []
    for one in sorted(options, key=lambda one: one.result["finish"]):
        if not frontier or one.result["mean_wait"] < frontier[-1].result["mean_wait"]:
            frontier.append(one)
    return frontier


def enough(scenario: OneStep, names: Iterable[str]) -> DiaryOption:
    """Today's diary, with the fewest of these staff and places that meet its targets."""
    return enough_staff(option(scenario), option, names)


def staffing(found: BookingOptions) -> Staffing:
    """Nobody is added if booking better is enough."""
    today = found.today
    advised = today if today.misses and not found.best.misses else enough(today.scenario, today.scenario.counts)
    scenarios = {today.scenario, advised.scenario, *one_more_and_fewer(today.scenario)}
    return Staffing(advised, [option(one) for one in sorted(scenarios, key=lambda one: list(one.counts.values()))])


@lru_cache(128)
def _for_so_many(scenario: OneStep, thorough: bool) -> DiaryOption | None:
    """The staff's own time is weighed at first, but a thorough search asks only that the targets are met."""
    model, aim = model_for(scenario), _inside_closing(scenario)._replace(considerate=not thorough)
    judge, allowance = (
        partial(_judge, model, scenario.targets.wait_within),
        Allowance(FULLEST_DIARY_WORK, progress.get()),
    )
    search = Rearranging(model, diary_of(scenario), aim, bookable(scenario), _grid(scenario), judge, allowance)
    for find in (search.best, search.best_rule) if thorough else (search.roughly,):
        if (diary := find()) and not (found := option(scenario, diary)).misses:
            return found
    return None


def most_bookings(scenario: OneStep) -> DiaryOption | None:
    """The fullest diary within the targets that keeps the mix of types. None if not even one patient can be booked."""
    today, mix = option(scenario), mix_of(scenario)
    unnamed = with_mix(replace(today.scenario, name=Scenario.name), mix)

    def attempt(patients: int, thorough: bool) -> DiaryOption | None:
        return _for_so_many(
            laid_out(unnamed, unnamed.session, apportioned(mix, patients), Layout(mixed=True)), thorough
        )

    most = fullest(today, partial(attempt, thorough=False), partial(attempt, thorough=True))
    if most is None or most.result["bookings"] < today.result["bookings"]:
        return most if (best := better(scenario).best).misses else most_bookings(best.scenario)
    return most


def simulated(scenario: OneStep, patients: int, seed: int) -> Result:
    """The diary by simulation, whether or not it has an exact answer."""
    return diary_totals(simulated_diary(model_for(scenario), diary_of(scenario), None, patients, seed, progress.get()))
