"""How a booked clinic does, and how it could book."""

from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from ...engine.budget import DIARY_CARDS, DIARY_PAGE_SECONDS, reporting
from ...engine.by_name import simulate_diary
from ...engine.diary import assess_diary
from ...model.clinic import MAX_SERVERS, Clinic
from ...model.diary import Diary, DiaryResult, diary_totals
from ...model.errors import NoAnswer
from ...model.results import Result
from ...model.targets import acceptable
from ...runtime.progress import progress
from ...scenario import Scenario
from ...scenario.diaries import GRID, diary_of
from ...scenario.units import from_minutes
from .capacity import Capacity
from .rebooking import Rebooking, sessions, with_times
from .values import BookingOptions, DiaryOption, MostBookings

_FINISHES = (-2, -1, 1, 2, 4)  # to weigh against today's, in units of about half a test
_MOST_STATIONS_ADDED, _MOST_SESSIONS = 8, 14


@lru_cache(128)
def _solved(clinic: Clinic, diary: Diary, wait_within: float | None) -> DiaryResult:
    return assess_diary(clinic, diary, wait_within, reporting(DIARY_CARDS))


def option(scenario: Scenario, diary: Diary | None = None) -> DiaryOption:
    """The scenario with this diary, or with its own. A diary has no target on turnaround."""
    scenario = replace(scenario, targets=replace(scenario.targets, turnaround_within=None))
    diary, clinic = diary or diary_of(scenario), scenario.clinic
    found = _solved(clinic, diary, scenario.targets.wait_within)
    attending = len(diary.times) * (1 - diary.no_show) / (diary.closes or found.finish)
    inputs = vars(clinic) | {"arrival_rate": attending + diary.walk_in_rate, "bookings": len(diary.times)}
    result = diary_totals(found).including(**inputs, cost=scenario.advice_costs.server * clinic.servers)
    return DiaryOption(replace(scenario, diary=diary), result, found.patients)


def _rebooking(clinic: Clinic, diary: Diary, unit: str) -> Rebooking:
    return Rebooking(clinic, diary, from_minutes(GRID, unit), reporting(DIARY_CARDS), DIARY_PAGE_SECONDS)


@lru_cache(32)
def _better_diaries(clinic: Clinic, diary: Diary, unit: str) -> tuple[Diary, Diary]:
    """Each session is rebooked within itself, so that nobody is moved into a break."""
    parts = sessions(clinic, diary)
    if len(parts) > _MOST_SESSIONS:
        return diary, diary
    rebookings = [(start, _rebooking(clinic, part, unit)) for start, part in parts]
    best = [start + time for start, one in rebookings for time in one.best().times]
    simple = [start + time for start, one in rebookings for time in one.best_pattern().times]
    return with_times(diary, best), with_times(diary, simple)


def has_a_break(scenario: Scenario) -> bool:
    return len(sessions(scenario.clinic, diary_of(scenario))) > 1


def better(scenario: Scenario) -> BookingOptions:
    """Today's diary, the best on the grid, and the best simple rule."""
    best, simple = (
        option(scenario, one) for one in _better_diaries(scenario.clinic, diary_of(scenario), scenario.unit)
    )
    return BookingOptions(option(scenario), min(simple, best, key=lambda one: one.result["mean_wait"]), simple)


@lru_cache(16)
def trade_off(scenario: Scenario) -> list[DiaryOption]:
    """The least waiting for some earlier and later finishes, in order of finish."""
    found, rebooking = better(scenario), _rebooking(scenario.clinic, diary_of(scenario), scenario.unit)
    stride, options = max(0.5 / scenario.clinic.primary_rate, from_minutes(GRID, scenario.unit)), [found.best]
    for count in _FINISHES:
        with suppress(NoAnswer):
            diary = rebooking.best(max(found.today.result["finish"] + count * stride, 0), thorough=False)
            options.append(option(scenario, diary))
    frontier: list[DiaryOption] = []
    for one in sorted(options, key=lambda one: one.result["finish"]):
        if not frontier or one.result["mean_wait"] < frontier[-1].result["mean_wait"]:
            frontier.append(one)
    return frontier


def stations(scenario: Scenario) -> list[DiaryOption]:
    """Today's diary with one station fewer, with one more, and with as many more as the targets take."""
    today, options = scenario.clinic.servers, []
    for servers in range(max(today - 1, 1), min(today + _MOST_STATIONS_ADDED, MAX_SERVERS) + 1):
        options.append(option(scenario.with_clinic(servers=servers)))
        if servers > today and acceptable(scenario.targets, options[-1].result):
            break
    return options


@lru_cache(16)
def most_bookings(scenario: Scenario) -> MostBookings:
    """With no limit on overtime, today's stands in, or a step of the grid if that is more."""
    found, limit = better(scenario), scenario.targets.max_overtime
    overtime = max(found.today.result["overtime"], from_minutes(GRID, scenario.unit)) if limit is None else limit
    known = [diary_of(one.scenario) for one in (found.today, found.best)]

    def most(servers: int) -> DiaryOption | None:
        staffed, step = scenario.with_clinic(servers=servers), from_minutes(GRID, scenario.unit)
        fullest = Capacity(staffed.clinic, known[0], found.today.scenario.targets, overtime, step, progress.get()).most(
            known
        )
        return fullest and option(staffed, fullest.diary)

    servers = scenario.clinic.servers
    return MostBookings(overtime, most(servers), most(servers + 1) if servers < MAX_SERVERS else None)


def simulated(scenario: Scenario, patients: int, seed: int) -> Result:
    """The diary by simulation, whether or not it has an exact answer."""
    return diary_totals(simulate_diary(scenario.clinic, diary_of(scenario), None, patients, seed, progress.get()))
