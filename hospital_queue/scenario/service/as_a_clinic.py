"""A service that is one queue as a clinic of the paper's model, and the reverse.

The commands that are for one queue take a service in that form. A clinic that was stored, or fitted to a file, opens as
a service if one can say all of it.
"""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from ...model.clinic import DEFAULTS, MAX_WINDOW
from ...model.costs import NO_PRICES, PARTS
from ...model.errors import Refused
from ...model.inputs import Named
from ...model.pathway.one_queue import OneQueue, one_queue
from ...model.pathway.targets import BUSY, LOST, MEAN_WAIT, OVERTIME, TOTAL_WAIT, Target, limit_of
from ...model.speed_options import TESTS, SpeedOptions
from ...model.targets import Targets
from ..day_plan import DayPlan, Period
from ..kinds import LAB, WALK_IN, OwnClinic
from ..one_step import OneStep
from ..units import tidied
from ..wording import Kind, Noun
from .bill import Prices
from .days import Day
from .definition import Service
from .hours import ALL_DAY, DAY, MINUTES_AN_HOUR, Hours, Profile, clock_of, later
from .nouns import Nouns, is_plain_words, noun
from .resources import BY_THE_DAY, BY_THE_HOUR, Resource
from .shifts import moved, rows_from, single_shifts
from .steps import Speed, StepRow

_ONLY_A_CLINICS = ("prevalence", "group_size", "arrival_cv", "vacation_time")
_ONLY_A_CLINICS_PRICES = ("primary", "secondary", "test")
_CEILINGS = {LOST: "max_lost", MEAN_WAIT: "max_mean_wait", BUSY: "max_utilization", OVERTIME: "max_overtime"}
_ROUNDING = 1e-6  # minutes


# From a service


def queue_of(service: Service) -> OneQueue | None:
    return one_queue(service.pathway, service.demand) if service.period == "day" else None


@lru_cache(64)
def _kind(own: Kind, name: str, step: str) -> Kind:
    """It is cached so that the same words are the same object, by which other caches know them."""
    base = LAB if own.gives_results else WALK_IN
    stations: Noun = noun(name) if is_plain_words(name) else base.stations
    first = step if is_plain_words(step) else base.first_test
    return replace(base, clinic=own.clinic, people=own.people, stations=stations, first_test=first)


def _targets(service: Service) -> Targets:
    """A clinic has one target of each sort, and one share for its two times. The first of each counts."""
    given: dict[str, Any] = {}
    for target in reversed(service.targets):
        if target.measure in _CEILINGS:
            given[_CEILINGS[target.measure]] = limit_of(target)
        else:
            is_a_wait = target.measure == TOTAL_WAIT or target.step
            given |= {"wait_within" if is_a_wait else "turnaround_within": target.within, "wait_share": target.share}
    return Targets(**given)


def _day_plan(service: Service, queue: OneQueue) -> DayPlan:
    (resource,), origin, periods = service.resources, service.timetable.origin, queue.periods
    is_even = queue.is_even and not resource.shifts
    opens, shifts = clock_of(origin), single_shifts(service.timetable.worked(resource))
    return DayPlan(
        opens=opens, closes=later(opens, periods.edges[-1]), shape="flat", repeats=periods.repeats,
        periods=None if is_even else tuple(map(Period._make, periods.rows())),
        shift_rules=service.rules_for(resource.name) if shifts else resource.shift_rules,
        shifts=moved(shifts, -origin) if shifts and min(one.start for one in shifts) >= origin else None,
    )  # fmt: skip


def _speed_options(row: StepRow, per_hour: float) -> SpeedOptions:
    given: dict[str, Any] = {}
    for test, speed in zip(TESTS, (row.speed, row.extra_speed), strict=True):
        given |= {f"{test}_{name}": value for name, value in vars(speed).items()}
        given[f"{test}_premium"] = speed.premium and speed.premium * per_hour
    return SpeedOptions(**given)


def as_a_clinic(service: Service) -> OwnClinic:
    """Return it in hours, with its own nouns."""
    if (queue := queue_of(service)) is None:
        raise Refused(
            f"this is for a {service.kind.clinic} that is one queue, with random arrivals and every day alike: "
            "use the advise command or the pathway command"
        )
    (resource,), (row,), prices = service.resources, service.steps, service.prices
    per_hour = 1 if resource.priced_by == BY_THE_HOUR else 1 / queue.periods.edges[-1]
    speeds = _speed_options(row, per_hour)
    clinic = replace(queue.clinic, arrival_rate=tidied(queue.clinic.arrival_rate))
    server = resource.price and max(tidied(resource.price * per_hour + speeds.total_surcharge(clinic)), 0)
    return OwnClinic(
        name=service.name, called=_kind(service.kind, resource.name, row.name), clinic=clinic,
        targets=_targets(service), speeds=speeds,
        costs=replace(NO_PRICES, server=server, waiting=prices.waiting, lost=prices.lost, delivery=prices.delivery),
        day=_day_plan(service, queue), source=service.source, check=service.check,
        illustrative=service.illustrative, example_prices=tuple(PARTS) if service.illustrative else (),
    )  # fmt: skip


def as_one_queue(service: Service) -> Service:
    """Return a service of one step on its usual day, with everybody alike, and coming at random."""
    usual, (row,) = service.on_days_like(service.usual), service.steps
    day = replace(usual.usual, at_random=usual.people, deliveries=(), bookings=())
    return replace(usual, days=(day,), steps=(replace(row, times=Named()),), types=(), own_arrivals=(), sorted_at=None)


# From a clinic


def _has_what_only_a_clinic_has(stored: OwnClinic) -> bool:
    inputs = any(getattr(stored.clinic, name) != DEFAULTS[name] for name in _ONLY_A_CLINICS)
    prices = any(getattr(stored.advice_costs, name) for name in _ONLY_A_CLINICS_PRICES)
    return inputs or prices or bool(stored.diary or stored.day.start_queue)


def _speed(stored: OneStep, test: str, hours_priced: float) -> Speed:
    given = {name: getattr(stored.speeds, f"{test}_{name}") for name in vars(Speed())}
    return Speed(**given | {"premium": given["premium"] and tidied(given["premium"] * hours_priced)})


def row_of(stored: OneStep, staff: str, hours_priced: float) -> StepRow:
    clinic = stored.clinic
    extra: dict[str, Any] = {
        "extra_share": clinic.secondary_share, "extra_time": tidied(1 / clinic.secondary_rate),
        "extra_cv": None if clinic.secondary_cv == clinic.primary_cv else clinic.secondary_cv,
        "extra_speed": _speed(stored, "secondary", hours_priced),
    }  # fmt: skip
    return StepRow(
        name=stored.kind.first_test, staff=staff, mean_time=tidied(1 / clinic.primary_rate), cv=clinic.primary_cv,
        speed=_speed(stored, "primary", hours_priced), seats=None if clinic.window == MAX_WINDOW else clinic.window,
        patience=clinic.patience, patience_cv=clinic.patience_cv if clinic.patience else StepRow.patience_cv,
        batch_size=clinic.batch_size, waits_to_fill=clinic.min_batch > 1, timer=clinic.max_hold,
        min_batch=clinic.min_batch if 1 < clinic.min_batch < clinic.batch_size else None,
        **(extra if clinic.secondary_share or extra["extra_speed"] != Speed() else {}),
    )  # fmt: skip


def _service_targets(given: Targets, row: StepRow) -> tuple[Target, ...]:
    """A clinic's target times leave out those who are turned away."""
    times = ((given.wait_within, row.name), (given.turnaround_within, None))
    targets = [
        Target(within=time, share=given.wait_share, step=step, of_those_admitted=row.seats is not None)
        for time, step in times
        if time is not None
    ]
    can_lose_some = row.seats is not None or row.patience is not None
    for measure, name in _CEILINGS.items():
        if (most := getattr(given, name)) is not None and (measure != LOST or can_lose_some):
            limit = {"share": most} if measure in (LOST, BUSY) else {"within": most}
            targets.append(Target(measure=measure, **limit))
    return tuple(targets)


def _day_and_counts(stored: OwnClinic) -> tuple[Day, Profile | None]:
    """One that says nothing of its day is steady round the clock, as its answers took it to be."""
    clinic, plan = stored.clinic, stored.day
    if not stored.has_its_own_day:
        return Day(at_random=tidied(DAY * clinic.arrival_rate)), None
    table = stored.periods()
    minutes = MINUTES_AN_HOUR * table["length"].to_numpy()
    whole = minutes.round().astype(int)
    if np.abs(minutes - whole).max() > _ROUNDING or not whole.all() or (plan.repeats and stored.day_hours != DAY):
        raise Refused("its periods do not go by the clock")
    slot = math.gcd(*whole.tolist())
    rates, counts = (table[name].to_numpy().repeat(whole // slot).tolist() for name in ("arrival_rate", "servers"))
    if stored.day_hours > DAY:
        raise Refused("its periods last over a day")
    hours = ALL_DAY if plan.repeats else Hours(start=plan.opens, end=later(plan.opens, stored.day_hours))
    if hours == ALL_DAY and not plan.repeats:
        raise Refused("it closes at midnight and opens again at once")
    is_even = plan.periods is None and not stored.has_a_rush
    shape = None if is_even else Profile(start=plan.opens, minutes=slot, values=rates)
    daily = hours.length * clinic.arrival_rate if is_even else stored.daily_people
    return Day(hours=hours, at_random=tidied(daily), shape=shape), Profile(
        start=plan.opens, minutes=slot, values=counts
    )


def _resource(stored: OwnClinic, by_hour: Profile | None, hours_priced: float) -> Resource:
    plan, price = stored.day, stored.advice_costs.server
    base_price = price and max(price - stored.speeds.total_surcharge(stored.clinic), 0)
    name = "staff" if stored.kind.stations == WALK_IN.stations else stored.kind.stations.one
    resource = Resource(
        name=name, count=stored.clinic.servers, by_hour=by_hour,
        price=tidied(base_price * hours_priced), priced_by=BY_THE_HOUR if hours_priced == 1 else BY_THE_DAY,
        shift_rules=plan.shift_rules,
    )  # fmt: skip
    if not plan.shifts:
        return resource
    return replace(resource, shift_rules=stored.shift_rules).with_shifts(
        rows_from(moved(plan.shifts, plan.opening_hour))
    )


def _converted(stored: OwnClinic, command_unit: str) -> Service:
    (day, by_hour), kind, prices = _day_and_counts(stored), stored.kind, stored.advice_costs
    is_always_on = day.hours == ALL_DAY and (by_hour is None or len(set(by_hour.values)) == 1)
    carries_over = kind.gives_results and day.hours == ALL_DAY  # if its hours were cut, the samples would still come
    day = replace(day, arrival_hours=ALL_DAY) if carries_over else day
    hours_priced = DAY if kind.gives_results and is_always_on else 1
    resource = _resource(stored, by_hour, hours_priced)
    row = row_of(stored, resource.name, hours_priced)
    nouns = Nouns(
        people=kind.people.many, place=kind.clinic, gives_results=kind.gives_results,
        demand_per="day" if kind.gives_results or stored.has_its_own_day else "hour",
    )  # fmt: skip
    return Service(
        name=stored.name, nouns=nouns, days=(day,), carries_over=carries_over, steps=(row,), resources=(resource,),
        targets=_service_targets(stored.targets, row), illustrative=stored.illustrative, command_unit=command_unit,
        prices=Prices(waiting=prices.waiting, lost=prices.lost, delivery=prices.delivery),
    ).within_limits()  # fmt: skip


def _keeps_its_stations(service: Service, stored: OwnClinic) -> bool:
    """A stored rota need not agree with the stations of its periods, and those are what counted."""
    if not stored.day.shifts:
        return True
    table, demand = stored.periods(), service.demand
    middles = service.timetable.origin + demand.middles
    period = np.searchsorted(table["length"].cumsum(), (middles - stored.day.opening_hour) % DAY)
    return bool((table["servers"].to_numpy()[period] == demand.counts[service.resources[0].name]).all())


def _with_its_source(service: Service, stored: OwnClinic) -> Service:
    """An input that came from a file has not been changed by being said in another way."""
    if stored.source is None:
        return service
    now = as_a_clinic(service).clinic
    same = {name: getattr(now, name) for name in stored.source.unchanged(stored.clinic)}
    return replace(
        service, check=stored.check, source=replace(stored.source, inputs=Named(stored.source.inputs | same))
    )


def as_a_service(stored: OwnClinic) -> Service | None:
    """Return the service that means the same, if there is one."""
    if _has_what_only_a_clinic_has(stored):
        return None
    try:
        hourly = stored.in_unit("hour")
        service = _converted(hourly, stored.unit)
        return _with_its_source(service, hourly) if _keeps_its_stations(service, hourly) else None
    except Refused:
        return None
