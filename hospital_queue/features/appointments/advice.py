"""How a booked clinic does, and how it could book."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from ...engine.budget import DIARY_CARDS, DIARY_PAGE_WORK, reporting
from ...engine.by_name import simulate_diary
from ...engine.diary import assess_diary
from ...model.clinic import MAX_SERVERS, Clinic
from ...model.diary import Diary, DiaryResult, diary_totals
from ...model.errors import NoAnswer
from ...model.results import Result
from ...model.targets import acceptable
from ...runtime.progress import progress
from ...scenario import OneStep
from ...scenario.diaries import GRID, diary_of
from ...scenario.units import from_minutes
from .capacity import Capacity
from .rebooking import FINISH_BY, Rebooking
from .sessions import Rebooked, by_session, sessions
from .values import BookingOptions, DiaryOption, MostBookings

_FINISHES = (-2, -1, 1, 2, 4)  # to weigh against today's, in units of about half a test
_MOST_STATIONS_ADDED = 8


@lru_cache(128)
def _solved(clinic: Clinic, diary: Diary, wait_within: float | None) -> DiaryResult:
    return assess_diary(clinic, diary, wait_within, reporting(DIARY_CARDS))


def option(scenario: OneStep, diary: Diary | None = None) -> DiaryOption:
    """The scenario with this diary, or with its own. A diary has no target on turnaround."""
    scenario = replace(scenario, targets=replace(scenario.targets, turnaround_within=None))
    diary, clinic = diary or diary_of(scenario), scenario.clinic
    found = _solved(clinic, diary, scenario.targets.wait_within)
    attending = len(diary.times) * (1 - diary.no_show) / (diary.closes or found.finish)
    inputs = vars(clinic) | {"arrival_rate": attending + diary.walk_in_rate, "bookings": len(diary.times)}
    result = diary_totals(found).including(**inputs, cost=scenario.advice_costs.server * clinic.servers)
    return DiaryOption(replace(scenario, diary=diary), result, found.patients)


def _grid(scenario: OneStep) -> float:
    return from_minutes(GRID, scenario.unit)


@lru_cache(32)
def _by_session(clinic: Clinic, diary: Diary, step: float | None, finish_by: float | None) -> Rebooked:
    return by_session(clinic, diary, step, finish_by, reporting(DIARY_CARDS), DIARY_PAGE_WORK)


def has_a_break(scenario: OneStep) -> bool:
    return len(sessions(scenario.clinic, diary_of(scenario))) > 1


def rebooked(scenario: OneStep, step: float | None, finish_by: float | None = None) -> BookingOptions:
    """Today's diary, the best whose times are multiples of any `step`, and the best simple rule."""
    found = _by_session(scenario.clinic, diary_of(scenario), step, FINISH_BY.check(finish_by))
    simple = option(scenario, found.simple)
    best = min(simple, option(scenario, found.best), key=lambda one: one.result["mean_wait"])
    return BookingOptions(option(scenario), best, simple, has_a_break(scenario), found.cut_short)


def better(scenario: OneStep) -> BookingOptions:
    """On the grid that a booking desk can use, and finishing no later."""
    return rebooked(scenario, _grid(scenario))


@lru_cache(16)
def trade_off(scenario: OneStep) -> list[DiaryOption]:
    """The least waiting for some earlier and later finishes, in order of finish."""
    found, step = better(scenario), _grid(scenario)
    rebooking = Rebooking(scenario.clinic, diary_of(scenario), step, reporting(DIARY_CARDS), DIARY_PAGE_WORK)
    stride, options = max(0.5 / scenario.clinic.primary_rate, step), [found.best]
    for count in _FINISHES:
        with suppress(NoAnswer):
            diary = rebooking.best(max(found.today.result["finish"] + count * stride, 0), thorough=False)
            options.append(option(scenario, diary))
    frontier: list[DiaryOption] = []
    for one in sorted(options, key=lambda one: one.result["finish"]):
        if not frontier or one.result["mean_wait"] < frontier[-1].result["mean_wait"]:
            frontier.append(one)
    return frontier


def stations(scenario: OneStep) -> list[DiaryOption]:
    """Today's diary with one station fewer, with one more, and with as many more as the targets take."""
    today, options = scenario.clinic.servers, []
    for servers in range(max(today - 1, 1), min(today + _MOST_STATIONS_ADDED, MAX_SERVERS) + 1):
        options.append(option(scenario.with_clinic(servers=servers)))
        if servers > today and acceptable(scenario.targets, options[-1].result):
            break
    return options


@lru_cache(16)
def most_bookings(scenario: OneStep) -> MostBookings:
    """With no limit on overtime, today's stands in, or a step of the grid if that is more."""
    found, limit = better(scenario), scenario.targets.max_overtime
    overtime = max(found.today.result["overtime"], _grid(scenario)) if limit is None else limit
    known = [diary_of(one.scenario) for one in (found.today, found.best)]

    def most(servers: int) -> DiaryOption | None:
        staffed, targets = scenario.with_clinic(servers=servers), found.today.scenario.targets
        fullest = Capacity(staffed.clinic, known[0], targets, overtime, _grid(scenario), progress.get()).most(known)
        return fullest and option(staffed, fullest.diary)

    servers = scenario.clinic.servers
    return MostBookings(overtime, most(servers), most(servers + 1) if servers < MAX_SERVERS else None)


def simulated(scenario: OneStep, patients: int, seed: int) -> Result:
    """The diary by simulation, whether or not it has an exact answer."""
    return diary_totals(simulate_diary(scenario.clinic, diary_of(scenario), None, patients, seed, progress.get()))
