"""The patients of some independent runs, each of one or more days."""

import math
from typing import NamedTuple

import numpy as np

from ...model.clinic import Array
from ...model.diary import Diary
from ...model.pathway.definition import Pathway
from ...model.pathway.demand import Demand
from .scene import Patients

_SPARE_DEVIATIONS = 10  # of a Poisson count: more than that many over its mean never come
_SOURCES, _BOOKED, _DELIVERED = 4, 0, 2  # how many `_sources` there are, and which have those patients
_NUMBERS_A_STREAM = 2**40


class Comers(NamedTuple):
    """From one source. A patient's `number` does not depend on the other sources, nor on who else attends."""

    day: Array
    time: Array
    due: Array
    type: Array
    number: Array


def _types(rng: np.random.Generator, pathway: Pathway, count: int) -> Array:
    shares = np.cumsum([kind.share for kind in pathway.kinds])
    return np.searchsorted(shares, rng.random(count) * shares[-1], "right") if len(shares) > 1 else np.zeros(count, int)


def _of_any_type(rng: np.random.Generator, pathway: Pathway, day: Array, time: Array) -> Comers:
    return Comers(day, time, time, _types(rng, pathway, len(day)), np.arange(len(day)))


def _at_random(rng: np.random.Generator, pathway: Pathway, days: int, edges: Array, rates: Array) -> Comers:
    """The gaps are drawn in units of expected demand, so the same patients come closer together when it rises."""
    so_far, (for_gaps, for_types) = np.append(0, (np.diff(edges) * rates).cumsum()), rng.spawn(2)
    total = days * so_far[-1]
    when = for_gaps.standard_exponential(math.ceil(total + _SPARE_DEVIATIONS * (math.sqrt(total) + 1))).cumsum()
    in_days = when[: np.searchsorted(when, total)] / so_far[-1]
    day = np.minimum(in_days.astype(int), days - 1)
    return _of_any_type(for_types, pathway, day, np.interp((in_days - day) * so_far[-1], so_far, edges))


def _streamed(rng: np.random.Generator, pathway: Pathway, days: int, demand: Demand) -> list[Comers]:
    """Each type's numbers start far apart, so that its patients stay the same whatever the others' rates are."""
    found = []
    for kind, (name, own_rng) in enumerate(zip(pathway.type_names, rng.spawn(len(pathway.kinds)), strict=True)):
        if name in demand.streams and demand.streams[name].any():
            comers = _at_random(own_rng, pathway, days, demand.edges, demand.streams[name])
            numbers = comers.number + (kind + 1) * _NUMBERS_A_STREAM
            found.append(comers._replace(type=np.full(len(numbers), kind), number=numbers))
    return found


def _delivered(rng: np.random.Generator, pathway: Pathway, days: int, demand: Demand) -> Comers:
    times, means = np.transpose(demand.deliveries)
    sizes = rng.poisson(means, (days, len(means)))
    return _of_any_type(
        rng, pathway, np.arange(days).repeat(sizes.sum(axis=1)), np.tile(times, days).repeat(sizes.flat)
    )


def drawn_types(rng: np.random.Generator, pathway: Pathway, diary: Diary, days: int) -> Array:
    """Of each day's bookings in turn. They are left to chance only if the diary does not give them."""
    if diary.types:
        return np.tile([pathway.type_names.index(name) for name in diary.types], days)
    return _types(rng, pathway, days * len(diary.times))


def people_in(diary: Diary) -> Array:
    """Return who has each booking. The k-th patient of a type is the same person, in whatever order they are booked.

    The types go by name, so that the order in which they were listed makes no difference either.
    """
    return np.argsort(diary.types or [""] * len(diary.times), kind="stable").argsort()


def _booked(rng: np.random.Generator, pathway: Pathway, days: int, demand: Demand) -> Comers:
    """Nobody comes before their day opens."""
    diary = demand.diary
    assert diary
    booked, day = np.tile(diary.times, days), np.arange(days).repeat(len(diary.times))
    number = day * len(diary.times) + np.tile(people_in(diary), days)
    attends = rng.random(len(booked))[number] >= diary.no_show
    time = booked + diary.lateness + diary.lateness_sd * rng.standard_normal(len(booked))[number]
    time = np.maximum(time, demand.opening_before(booked))
    everybody = (day, time, np.maximum(time, booked), drawn_types(rng, pathway, diary, days), number)
    return Comers(*(column[attends] for column in everybody))


def _sources(seed: np.random.SeedSequence, pathway: Pathway, demand: Demand, days: int) -> list[Comers | None]:
    """The bookings come first."""
    diary, (bookings, walk_ins, deliveries, others) = demand.diary, np.random.default_rng(seed).spawn(_SOURCES)
    by_period = [_at_random(others, pathway, days, demand.edges, demand.rates)] if demand.rates.any() else []
    by_period += _streamed(others, pathway, days, demand) if demand.streams else []
    until, walk_in_rate = (diary.closes, diary.walk_in_rate) if diary else (0, 0)
    return [
        _booked(bookings, pathway, days, demand) if diary else None,
        _at_random(walk_ins, pathway, days, np.array([0, until]), np.array([walk_in_rate]))
        if until * walk_in_rate
        else None,
        _delivered(deliveries, pathway, days, demand) if demand.deliveries else None,
        _joined(by_period) if by_period else None,
    ]


def _joined(parts: list[Comers]) -> Comers:
    return parts[0] if len(parts) == 1 else Comers(*map(np.concatenate, zip(*parts, strict=True)))


def _together(sources: list[Comers | None]) -> Comers:
    return _joined([one._replace(number=one.number * len(sources) + k) for k, one in enumerate(sources) if one])


def were_delivered(patients: Patients) -> Array:
    return patients.number % _SOURCES == _DELIVERED


def were_booked(patients: Patients) -> Array:
    return patients.number % _SOURCES == _BOOKED


def booking_of(patients: Patients, people: Array) -> Array:
    """Return each one's place in the diary that has these `people_in` it. It means nothing unless they were booked."""
    return people.argsort()[patients.number // _SOURCES % len(people)]


def unbooked(seed: np.random.SeedSequence, pathway: Pathway, demand: Demand, days: int) -> Comers | None:
    """In no order. None if everybody has a booking."""
    return _together(_sources(seed, pathway, demand, days)[1:]) if demand.unbooked else None


def arrivals(
    seed: np.random.SeedSequence, pathway: Pathway, demand: Demand, runs: int, days_each: int
) -> tuple[Patients, Array]:
    """The patients, and the day of its run on which each is due. Those who come together stay in the order listed."""
    everybody = _together(_sources(seed, pathway, demand, runs * days_each))
    run, day = np.divmod(everybody.day, days_each)
    arrival, due = (day * demand.length + time for time in (everybody.time, everybody.due))
    order = np.lexsort([arrival, run]) if demand.diary or demand.deliveries or demand.streams else slice(None)
    starts = np.searchsorted(run[order], np.arange(runs + 1))
    return Patients(arrival[order], due[order], everybody.type[order], everybody.number[order], starts), day[order]
