"""What is asked of any diary, whether it is a service's or that of the paper's model."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from ..model.bookable import Bookable
from ..model.clinic import MAX_WINDOW, Clinic, load, points
from ..model.diary import MAX_BOOKINGS, Diary, apportioned, tidy_time
from ..model.inputs import Input
from ..model.pathway.booked import BookedPathway
from ..model.pathway.definition import EVERYBODY
from ..model.pathway.one_queue import booked_queue
from ..model.pathway.targets import BUSY, LOST, MEAN_WAIT, ON_WAITS, OVERTIME, TOTAL_WAIT, Target
from .one_step import OneStep
from .service.definition import Service
from .units import MINUTES_A_DAY, clock_text, from_minutes, to_minutes

HasADiary = OneStep | Service
"""The paper's model, or a service with bookings whose days are all alike."""
S = TypeVar("S", bound=HasADiary)
GRID = 5  # minutes; suggested bookings fall on it
USUAL_OVERTIME = 15  # minutes on average, which a diary of the paper's model may run over unless the user says
_NO_OVERTIME = 1 / 60  # minutes. Where times vary, the average is never quite 0.
_LAST_CALL = 0.5  # minutes before closing
_MOST_EXAMPLE_SLOTS, _LONGEST_EXAMPLE_GAP, _LARGEST_EXAMPLE_SLOT = 18, 240, 10
EVERY = Input("", "number", "", name="the minutes between bookings", low=0.5, high=MINUTES_A_DAY)
AT_A_TIME = Input("", "count", "", name="the patients at a time", low=1, high=MAX_BOOKINGS)
EXTRA = Input("", "count", "", name="the extra patients at the start", low=0, high=MAX_BOOKINGS)


def _example(scenario: OneStep) -> Diary:
    gap = to_minutes(1 / scenario.clinic.arrival_rate, scenario.unit)
    every = GRID * round(np.clip(gap, GRID, _LONGEST_EXAMPLE_GAP) / GRID)
    slots = int(np.clip(60 * scenario.open_hours / every, 1, _MOST_EXAMPLE_SLOTS))
    minutes = (every * np.arange(slots)).repeat(int(np.clip(round(every / gap), 1, _LARGEST_EXAMPLE_SLOT)))
    times = [from_minutes(minute, scenario.unit) for minute in minutes]
    return Diary(times=times, closes=from_minutes(every * slots, scenario.unit))


def diary_of(scenario: HasADiary) -> Diary:
    """Its own diary; or for the paper's model, an example that books its demand evenly."""
    if scenario.diary:
        return scenario.diary
    assert isinstance(scenario, OneStep)
    return _example(scenario)


def with_diary(scenario: S, diary: Diary) -> S:
    changed: Any = scenario.with_diary(diary) if isinstance(scenario, Service) else replace(scenario, diary=diary)
    return changed


@lru_cache(256)
def _model_of(service: Service) -> Clinic | BookedPathway:
    """It is cached so that the same service is the same object, by which other caches know it."""
    return booked_queue(service.pathway, service.demand) or BookedPathway(
        service.pathway, replace(service.demand, diary=None, timeline_gaps=None, is_itemised=False)
    )


def without_its_times(diary: Diary) -> Diary:
    """The same patients, all at opening. A search that is given this finds the same, however they are booked today."""
    return replace(diary, times=[0.0] * len(diary.times), types=diary.types and sorted(diary.types))


@lru_cache(256)
def model_for(scenario: HasADiary) -> Clinic | BookedPathway:
    """Return what its patients go through. It has no seats, or a search could shorten waits by turning some away."""
    if isinstance(scenario, OneStep):
        return scenario.diary_model
    steps = tuple(replace(row, seats=None) for row in scenario.steps)
    bare = replace(scenario.unpriced(), steps=steps, targets=())
    return _model_of(bare.with_diary(without_its_times(diary_of(bare))))


def bookable(scenario: HasADiary, kinds: Sequence[str] | None = None) -> Bookable:
    """Return when any of these types may be booked, or any of its own. Nobody is booked for closing time itself."""
    diary, model = diary_of(scenario), model_for(scenario)
    latest = max(diary.closes - from_minutes(_LAST_CALL, scenario.unit), 0)
    breaks = () if isinstance(model, Clinic) else model.bookable(diary.closes, kinds or diary.types).breaks
    return Bookable(latest, tuple(breaks))


def diary_targets(scenario: HasADiary) -> tuple[Target, ...]:
    """Return what it is judged by. For the paper's model closing time always counts, and turnaround never does."""
    if isinstance(scenario, Service):
        return scenario.targets
    given, clinic, has_walk_ins = scenario.targets, scenario.clinic, bool(diary_of(scenario).walk_in_rate)
    usual, least = (from_minutes(minutes, scenario.unit) for minutes in (USUAL_OVERTIME, _NO_OVERTIME))
    has_seats = clinic.window < MAX_WINDOW and "window" not in scenario.replaced_inputs
    may_lose_some = clinic.patience is not None or (has_walk_ins and has_seats)
    times = {
        TOTAL_WAIT: given.wait_within,
        MEAN_WAIT: given.max_mean_wait,
        OVERTIME: usual if given.max_overtime is None else given.max_overtime or least,
    }
    shares = {LOST: given.max_lost if may_lose_some else None, BUSY: given.max_utilization}
    on_times = [
        Target(
            measure=measure, within=time, share=given.wait_share, of_those_booked=has_walk_ins and measure in ON_WAITS
        )
        for measure, time in times.items()
        if time is not None
    ]
    return *on_times, *(Target(measure=measure, share=most) for measure, most in shares.items() if most is not None)


def overtime_allowed(scenario: HasADiary) -> float:
    """On average. With no target, any is."""
    return min((one.within for one in diary_targets(scenario) if one.measure == OVERTIME), default=math.inf)


def times_seen(scenario: HasADiary) -> dict[str, float]:
    """For each type that is booked, or has a part in its mix: the time that all their steps take, on average."""
    model, types = model_for(scenario), diary_of(scenario).types
    if isinstance(model, Clinic):
        return {types[0] if types else EVERYBODY.name: float(load(points(model))[0]) * _capacity_of(model)}
    seen = model.pathway.times_seen
    if types is None:
        return {EVERYBODY.name: sum(kind.share * seen[kind.name] for kind in model.pathway.kinds)}
    return {name: time for name, time in seen.items() if name in types or name in scenario.mix}


def _capacity_of(clinic: Clinic) -> float:
    return clinic.servers * clinic.batch_size / clinic.arrival_rate


def booked_counts(diary: Diary, names: Iterable[str]) -> dict[str, int]:
    return {name: diary.types.count(name) if diary.types else len(diary.times) for name in names}


def in_the_mix(mix: Mapping[str, int], times: Mapping[str, float], total: int) -> dict[str, int]:
    """Share so many bookings among the types, which take these `times`. An odd one goes to the shorter type."""
    shortest_first = sorted(mix, key=lambda name: tidy_time(times[name]))
    counts = dict(zip(shortest_first, apportioned([mix[name] for name in shortest_first], total), strict=True))
    return {name: counts[name] for name in mix}


def kept_mix(given: Mapping[str, int], diary: Diary, times: Mapping[str, float]) -> dict[str, int]:
    """Return the proportions that were given, for as long as the diary keeps to them; and otherwise its own."""
    booked, mix = booked_counts(diary, times), {name: given.get(name, 0) for name in times}
    return mix if any(mix.values()) and in_the_mix(mix, times, len(diary.times)) == booked else booked


def mix_of(scenario: HasADiary) -> dict[str, int]:
    return kept_mix(scenario.mix, diary_of(scenario), times_seen(scenario))


def minutes_at(scenario: HasADiary, time: float) -> float:
    """The clock time of a moment in the diary."""
    origin = scenario.timetable.origin if isinstance(scenario, Service) else scenario.day.opening_hour
    return round(60 * origin) + to_minutes(time, scenario.unit)


def booked_or_walking_in(scenario: OneStep) -> float:
    diary = diary_of(scenario)
    return len(diary.times) + diary.walk_in_rate * diary.closes


def hours_of(scenario: HasADiary) -> tuple[str, str]:
    """Return when its diary opens and closes."""
    return clock_of(scenario, 0), clock_of(scenario, diary_of(scenario).closes)


def clock_of(scenario: HasADiary, time: float) -> str:
    return clock_text(minutes_at(scenario, time))


def a_day_of(service: Service, number: int) -> Service:
    """Return it as if every day were this one of its `days`, without any target for those who do not come then."""
    if service.period == "day":
        return service
    bare = replace(service, targets=()).on_days_like(service.days[number])
    comes = bare.demand.patients(bare.pathway)
    targets = [one for one in service.targets if comes[bare.pathway.types_called(one.type)].any()]
    return replace(bare, targets=tuple(targets))


def with_the_bookings_of(service: Service, number: int, one_day: Service) -> Service:
    """The reverse, for that day's bookings."""
    changed = service.with_day(number, replace(service.days[number], bookings=one_day.usual.bookings))
    return changed if number else replace(changed, mix=one_day.mix)


def days_to_rebook(service: Service) -> list[int]:
    """Return the numbers of its `days` that have bookings; or none, if one day's queue can reach the next."""
    return [] if service.demand.repeats else [number for number, day in enumerate(service.days) if day.bookings]
