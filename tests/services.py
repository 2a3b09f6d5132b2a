"""Every way of arriving, and every capability, as changes to one small service."""

import random
from dataclasses import replace

from hospital_queue import PatientType
from hospital_queue.model.inputs import Named
from hospital_queue.model.pathway.demand import Finish
from hospital_queue.model.pathway.targets import BUSY, LOST, MEAN_WAIT, TOTAL_WAIT, Target
from hospital_queue.model.shift_rules import ShiftRules
from hospital_queue.scenario import Service
from hospital_queue.scenario.service.bill import Prices
from hospital_queue.scenario.service.bookings import Attendance, Booking
from hospital_queue.scenario.service.breaks import breaks_in
from hospital_queue.scenario.service.day_text import hours_in
from hospital_queue.scenario.service.days import Day, Delivery, OwnArrivals
from hospital_queue.scenario.service.hours import WEEKDAYS, Profile
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.shifts import Contracts
from hospital_queue.scenario.service.shifts_text import shifts_in
from hospital_queue.scenario.service.steps import Pools, Speed, StepRow
from hospital_queue.scenario.units import clock_text
from tests.several_steps import changed, from_eight

MORNING, VISIT = hours_in("08:00 to 12:00"), 0.1
_GROUPS = (Delivery(time="08:30", size=12), Delivery(time="10:30", size=12))
_BOOKED = tuple(Booking(time=clock_text(480 + 30 * (k // 8))) for k in range(56))
EARLY = OwnArrivals(type="urgent", hours=hours_in("08:00 to 11:30"), shape=from_eight(3, 2, 2, 1))
_WAYS = {
    "evenly": {"days": (Day(hours=MORNING, at_random=48),)},
    "round the clock": {"days": (Day(at_random=288),)},
    "by the hour": {"days": (Day(hours=MORNING, at_random=48, shape=from_eight(4, 2, 1, 1)),)},
    "by the half-hour": {
        "days": (Day(hours=MORNING, at_random=48, shape=Profile(start="08:00", minutes=30, values=(3, 1) * 4)),)
    },
    "in deliveries": {"days": (Day(hours=MORNING, deliveries=_GROUPS),)},
    "in deliveries and singly": {"days": (Day(hours=MORNING, deliveries=_GROUPS, at_random=24),)},
    "booked": {"days": (Day(hours=MORNING, bookings=_BOOKED),), "attendance": Attendance(no_show=0.1)},
    "booked, with walk-ins": {
        "days": (Day(hours=MORNING, bookings=_BOOKED[::2], at_random=24),),
        "attendance": Attendance(lateness=-0.02, lateness_sd=0.05),
    },
    "while it is closed": {
        "days": (Day(hours=MORNING, at_random=40, arrival_hours=hours_in("07:45 to 11:45")),),
        "carries_over": True,
    },
}
WAYS_OF_ARRIVING = {
    name: Service(
        steps=(StepRow(name="visit", staff="nurse", mean_time=VISIT),),
        resources=(Resource(name="nurse", count=2),),
        targets=(Target(within=0.1, step="visit"),),
        **way,
    )
    for name, way in _WAYS.items()
}


def visit_with(**figures):
    return lambda service: service.with_step(replace(service.step("visit"), **figures))


def aiming_for(target):
    return lambda service: replace(service, targets=(*service.targets, target))


def _with_a_week(service):
    saturday = replace(service.usual.scaled(0.5), weekday="Saturday")
    return replace(service, days=(service.usual, saturday, Day(weekday="Sunday", hours=None)))


def _with_a_check_in(service):
    check_in = StepRow(name="check-in", staff="clerk", mean_time=0.02)
    return replace(service, steps=(check_in, *service.steps), resources=(*service.resources, Resource(name="clerk")))


def _with_an_alternative(service):
    leaflet = StepRow(name="leaflet", mean_time=0.05, instead_of="visit")
    return visit_with(share=0.3)(replace(service, steps=(*service.steps, leaflet)))


def _with_types(service):
    types = (PatientType(name="urgent", share=0.25, priority=1), PatientType(name="other", share=0.75))
    return visit_with(times=Named(urgent=VISIT / 2))(replace(service, types=types))


def _with_a_place(service):
    steps = tuple(replace(row, place="room") if row.name == "visit" else row for row in service.steps)
    return replace(service, steps=steps, resources=(*service.resources, Resource(name="room", count=2)))


def _with_a_stand_in(service):
    staffed = replace(service.step("visit"), staff=[*service.step("visit").teams, "doctor"])
    steps = tuple(staffed if row.name == "visit" else row for row in service.steps)
    return replace(service, steps=steps, resources=(*service.resources, Resource(name="doctor")))


def _in_pairs(service):
    first, *others = service.step("visit").teams
    staffed = replace(service.step("visit"), staff=[{**first, "aide": 2}, *others])
    steps = tuple(staffed if row.name == "visit" else row for row in service.steps)
    return replace(service, steps=steps, resources=(*service.resources, Resource(name="aide", count=5)))


def _with_a_cubicle_that_is_kept(service):
    kept = replace(service.step("visit"), place="cubicle", keeps_place=True, turnover=0.01)
    steps = [kept if row.name == "visit" else row for row in service.steps]
    rest = StepRow(name="rest", place=["chair", "trolley"], mean_time=0.1)
    places = [Resource(name=name, count=count) for name, count in (("cubicle", 3), ("chair", 2), ("trolley", 1))]
    others = [one for one in service.resources if one.name != "room"]
    return replace(service, steps=(*steps, rest), resources=(*others, *places))


def _on_shifts(text):
    return lambda service: service.with_shifts("nurse", shifts_in(text))


CAPABILITIES = {
    "a week": _with_a_week,
    "several steps": _with_a_check_in,
    "alternatives": _with_an_alternative,
    "types": _with_types,
    "a place": _with_a_place,
    "a stand-in": _with_a_stand_in,
    "staff who work together": _in_pairs,
    "a place that is kept and cleaned": _with_a_cubicle_that_is_kept,
    "batches": visit_with(batch_size=3, waits_to_fill=True, timer=0.25),
    "pools": visit_with(batch_size=2, pools=Pools(prevalence=0.1, size=2)),
    "giving up": visit_with(patience=0.1),
    "seats": visit_with(seats=2),
    "extra time": visit_with(extra_share=0.2, extra_time=0.05),
    "going back": visit_with(back_to="visit", back_share=0.1),
    "a range": visit_with(shortest=0.08, longest=0.12),
    "staff by the hour": lambda service: changed(service, "nurse", by_hour=from_eight(3, 2, 2, 2), shifts=()),
    "a break": lambda service: changed(service, "nurse", breaks=breaks_in("10:33 to 10:39")),
    "breaks in turns": lambda service: changed(service, "nurse", breaks=breaks_in("10 min between 09:00 and 11:00")),
    "a type with its own hours": lambda service: replace(_with_types(service), own_arrivals=(EARLY,)),
    "a step that ends the day": lambda service: replace(service, finish=Finish(step="visit")),
    "a rota": _on_shifts("2, all the time; 1, 08-10"),
    "shifts that differ by day": _on_shifts("2, all the time; 1, 08-12, Mon-Wed, 15 min break"),
    "contracts": lambda service: changed(service, "nurse", team=Contracts(people=30, part_timers=2, leave=0.2)),
    "a team": lambda service: changed(service, "nurse", shift_rules=ShiftRules(lengths=[4], available=[(4, 20)])),
    "a limit": lambda service: replace(changed(service, "nurse", most=9), could_open=hours_in("06:00 to 14:00")),
    "prices": lambda service: replace(changed(service, "nurse", price=30), prices=Prices(waiting=5, lost=10)),
    "a priced speed": lambda service: visit_with(speed=Speed(quickest=0.05, premium=1))(
        changed(service, "nurse", price=30)
    ),
    "a target on being done": aiming_for(Target(within=0.5)),
    "a target on all waits": aiming_for(Target(measure=TOTAL_WAIT, within=0.25)),
    "a target on the average": aiming_for(Target(measure=MEAN_WAIT, within=0.1)),
    "a target on being busy": aiming_for(Target(measure=BUSY, share=0.5)),
    "a target on losses": lambda service: aiming_for(Target(measure=LOST, share=0.02))(visit_with(seats=2)(service)),
}


def _every_five_minutes(weekday):
    figures = random.Random(weekday).sample(range(10**5, 10**6), 288)
    return Day(weekday=weekday, at_random=100, shape=Profile(start="00:00", minutes=5, values=figures))


TOO_LONG_FOR_A_LINK = replace(WAYS_OF_ARRIVING["evenly"], days=tuple(map(_every_five_minutes, (None, *WEEKDAYS[1:]))))
