"""How a booked clinic does, and how it could book."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import Literal

from ...engine.budget import DIARY_CARDS, DIARY_PAGE_WORK, REARRANGING_PAGE_WORK, reporting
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

Way = Literal["best", "simple", "rough"]
_NEAR_MISS = 0.015  # of the share who are seen in time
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


@lru_cache(256)
def _rearranged(
    way: Way, model: Model, diary: Diary, aim: Aim, hours: Bookable, step: float | None, within: float | None
) -> Diary | None:
    allowance = Allowance(REARRANGING_PAGE_WORK, progress.get())
    search = Rearranging(model, diary, aim, hours, step, partial(_judge, model, within), allowance)
    return {"best": search.best, "simple": search.best_rule, "rough": search.roughly}[way]()


def _towards(way: Way, scenario: OneStep, aim: Aim, step: float | None) -> Diary | None:
    hours = bookable(scenario)._replace(breaks=scenario.breaks or _long_gaps(scenario))
    return _rearranged(way, model_for(scenario), diary_of(scenario), aim, hours, step, scenario.targets.wait_within)


@lru_cache(32)
def _by_session(clinic: Clinic, diary: Diary, step: float | None, finish_by: float | None) -> Rebooked:
    return by_session(clinic, diary, step, finish_by, reporting(DIARY_CARDS), DIARY_PAGE_WORK)


def _by_slopes(way: Way, scenario: OneStep, step: float | None, finish_by: float | None) -> DiaryOption:
    return option(scenario, getattr(_by_session(scenario.clinic, diary_of(scenario), step, finish_by), way))


def _inside_closing(scenario: OneStep) -> Aim:
    return Aim(overtime=with_diary_targets(scenario).targets.max_overtime or 0, considerate=True)


def _aim(today: DiaryOption, step: float | None, finish_by: float | None) -> Aim | None:
    """A diary that runs late first gets inside closing time, if any can. Any other finishes no later than it does.

    None means that the search for a clinic of one step will do, since that can follow exact slopes.
    """
    scenario, inside, is_late = today.scenario, _inside_closing(today.scenario), CLOSING in today.misses
    if finish_by is not None:
        return None if scenario.session.is_plain else Aim(finish_by, considerate=True)
    if is_late and _towards("best", scenario, inside, step):
        return inside
    if scenario.session.is_plain and (is_late or CLOSING not in _by_slopes("best", scenario, step, None).misses):
        return None
    return Aim(today.result["finish"], math.inf if is_late else inside.overtime, considerate=True)


def _found(way: Way, today: DiaryOption, step: float | None, finish_by: float | None) -> DiaryOption:
    scenario, aim = today.scenario, _aim(today, step, finish_by)
    if aim is None:
        return _by_slopes(way, scenario, step, finish_by)
    return option(scenario, _towards(way, scenario, aim, step))


def _on_the_grid(found: DiaryOption, step: float) -> bool:
    return all(math.isclose(time / step, round(time / step)) for time in diary_of(found.scenario).times)


def _best(today: DiaryOption, step: float | None, finish_by: float | None) -> DiaryOption:
    """A rule that is as good as the best on the grid takes its place. A plain clinic's best stays on the grid."""
    best, simple = (_found(way, today, step, finish_by) for way in ("best", "simple"))
    if step and today.scenario.session.is_plain and not _on_the_grid(simple, step):
        return best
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


def _quickly_fitted(scenario: OneStep, step: float | None) -> DiaryOption | None:
    """A diary for the same patients that meets every target, if a quick search finds one."""
    diary = _towards("rough", scenario, _inside_closing(scenario), step)
    return found if diary and not (found := option(scenario, diary)).misses else None


def with_time_to_spare(found: BookingOptions, step: float | None) -> BookingOptions:
    """A wait target that no diary meets without finishing later may be met by using the rest of the session."""
    today = found.today
    if not found.best.misses or CLOSING in today.misses | found.best.misses:
        return found
    roomier = _quickly_fitted(today.scenario, step)
    if roomier is None:
        return found
    further = rebooked(roomier.scenario, step).best
    return replace(found, best=further if roomier.is_worth_changing_to(further) else roomier, cut_short=False)


def better(scenario: OneStep) -> BookingOptions:
    """On the grid that a booking desk can use. It finishes later only if that meets the targets."""
    return with_time_to_spare(rebooked(scenario, _grid(scenario)), _grid(scenario))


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


def _nearly_meets(found: DiaryOption) -> bool:
    return found.misses == {"wait_within"} and found.result["p_within"] > found.targets.wait_share - _NEAR_MISS


def _thoroughly_fitted(scenario: OneStep) -> DiaryOption | None:
    """It asks only that the targets are met. After a near miss, the search of `better` has its turn too."""
    aim, is_near = _inside_closing(scenario)._replace(considerate=False), False
    ways: tuple[Way, ...] = ("best", "simple")
    for diary in filter(None, (_towards(way, scenario, aim, _grid(scenario)) for way in ways)):
        if not (found := option(scenario, diary)).misses:
            return found
        is_near |= _nearly_meets(found)
    return best if is_near and not (best := _best(option(scenario), _grid(scenario), None)).misses else None


def most_bookings(scenario: OneStep) -> DiaryOption | None:
    """The fullest diary within the targets that keeps the mix of types. None if not even one patient can be booked."""
    today, mix = option(scenario), mix_of(scenario)
    unnamed = with_mix(replace(today.scenario, name=Scenario.name), mix)

    def for_so_many(patients: int) -> OneStep:
        return laid_out(unnamed, unnamed.session, apportioned(mix, patients), Layout(mixed=True))

    def quickly(patients: int) -> DiaryOption | None:
        return _quickly_fitted(for_so_many(patients), _grid(scenario))

    most = fullest(today, quickly, lambda patients: _thoroughly_fitted(for_so_many(patients)))
    if most is None or most.result["bookings"] < today.result["bookings"]:
        return most if (best := better(scenario).best).misses else most_bookings(best.scenario)
    return most


def simulated(scenario: OneStep, patients: int, seed: int) -> Result:
    """The diary by simulation, whether or not it has an exact answer."""
    return diary_totals(simulated_diary(model_for(scenario), diary_of(scenario), None, patients, seed, progress.get()))
