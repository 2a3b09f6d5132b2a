"""How a booked clinic does, and how it could book."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial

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
from .rebooking import FINISH_BY, STEP, Rebooking
from .scoring import Aim
from .sessions import Rebooked, by_session, long_gaps
from .staff_search import enough_staff, one_more_and_fewer
from .values import CLOSING, BookingOptions, DiaryOption, Staffing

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


def _search(
    model: Model, diary: Diary, aim: Aim, hours: Bookable, step: float | None, within: float | None
) -> Rearranging:
    def judge(one: Diary) -> DiaryResult:
        with quietly():
            return _solved(model, one, within)

    return Rearranging(model, diary, aim, hours, step, judge, Allowance(REARRANGING_PAGE_WORK, progress.get()))


@lru_cache(32)
def _rearranged(
    model: Model, diary: Diary, aim: Aim, hours: Bookable, step: float | None, within: float | None
) -> Rebooked | None:
    search = _search(model, diary, aim, hours, step, within)
    best = search.best()
    return Rebooked(best, search.best_rule() or diary, cut_short=False) if best else None


def _towards(scenario: OneStep, aim: Aim, step: float | None) -> Rebooked | None:
    hours = bookable(scenario)._replace(breaks=scenario.breaks or _long_gaps(scenario))
    return _rearranged(model_for(scenario), diary_of(scenario), aim, hours, step, scenario.targets.wait_within)


@lru_cache(32)
def _by_session(clinic: Clinic, diary: Diary, step: float | None, finish_by: float | None) -> Rebooked:
    return by_session(clinic, diary, step, finish_by, reporting(DIARY_CARDS), DIARY_PAGE_WORK)


def _inside_closing(scenario: OneStep) -> Aim:
    return Aim(overtime=with_diary_targets(scenario).targets.max_overtime or 0, considerate=True)


def _found(today: DiaryOption, step: float | None, finish_by: float | None) -> Rebooked:
    """A diary that runs late first gets inside closing time, if any can. Any other finishes no later than it does."""
    scenario, diary = today.scenario, diary_of(today.scenario)
    if CLOSING in today.misses and finish_by is None and (found := _towards(scenario, _inside_closing(scenario), step)):
        return found
    if scenario.session.is_plain:
        return _by_session(scenario.clinic, diary, step, finish_by)
    overtime = max(today.result["overtime"], _inside_closing(scenario).overtime)
    aim = Aim(today.result["finish"], overtime, True) if finish_by is None else Aim(finish_by, considerate=True)
    if not (found := _towards(scenario, aim, step)) and finish_by is not None and today.result["finish"] > finish_by:
        raise NoAnswer(Field("finish_by"), " cannot be met, even with everybody booked at the start")
    return found or Rebooked(diary, diary, cut_short=False)


def _rebooked_once(scenario: OneStep, step: float | None, finish_by: float | None) -> BookingOptions:
    today = option(scenario)
    found = _found(today, step, finish_by)
    simple, best = option(scenario, found.simple), option(scenario, found.best)
    if found.simple != today.scenario.diary and simple.result["mean_wait"] <= best.result["mean_wait"]:
        best = simple
    return BookingOptions(today, best, simple, has_a_long_gap(scenario), found.cut_short)


def rebooked(scenario: OneStep, step: float | None, finish_by: float | None = None) -> BookingOptions:
    """Today's diary, the best whose times are multiples of any `step`, and the best simple rule.

    The best is searched from in its turn, until that finds nothing worth a change. So it stands once it is applied.
    """
    found = again = _rebooked_once(scenario, STEP.check(step), FINISH_BY.check(finish_by))
    while finish_by is None and again.today.is_worth_changing_to(again.best):
        found = replace(found, best=again.best)
        again = _rebooked_once(again.best.scenario, step, None)
    return found


def better(scenario: OneStep) -> BookingOptions:
    """On the grid that a booking desk can use."""
    return rebooked(scenario, _grid(scenario))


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


def enough(scenario: OneStep) -> DiaryOption:
    """Today's diary, with the fewest staff and places that meet its targets."""
    return enough_staff(option(scenario), option)


def staffing(found: BookingOptions) -> Staffing:
    """Nobody is added if booking better is enough."""
    today = found.today
    advised = today if today.misses and not found.best.misses else enough(today.scenario)
    scenarios = {today.scenario, advised.scenario, *one_more_and_fewer(today.scenario)}
    return Staffing(advised, [option(one) for one in sorted(scenarios, key=lambda one: list(one.counts.values()))])


@lru_cache(128)
def _for_so_many(scenario: OneStep, thorough: bool) -> DiaryOption | None:
    """The staff's own time is weighed at first, but a thorough search asks only that the targets are met."""
    aim, diary = _inside_closing(scenario)._replace(considerate=not thorough), diary_of(scenario)
    search = _search(model_for(scenario), diary, aim, bookable(scenario), _grid(scenario), scenario.targets.wait_within)
    found = search.best() if thorough else search.roughly()
    return None if found is None or (booked := option(scenario, found)).misses else booked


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
