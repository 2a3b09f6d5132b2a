"""Services whose staffing changes through the week. The benchmarks use these too."""

from dataclasses import replace

from hospital_queue.model.pathway.targets import Target
from hospital_queue.scenario import Service
from hospital_queue.scenario.service.day_text import hours_in
from hospital_queue.scenario.service.days import Day
from hospital_queue.scenario.service.hours import Profile
from hospital_queue.scenario.service.nouns import Nouns
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.shifts import Contracts
from hospital_queue.scenario.service.shifts_text import shifts_in
from hospital_queue.scenario.service.steps import StepRow

MINORS_BY_THE_HOUR = (*[2] * 7, 3, 4, 6, *[9] * 10, 6, 5, 4, 3)
_DAY = Day(at_random=120, shape=Profile(start="00:00", values=MINORS_BY_THE_HOUR))
_OTHER_DAYS = {"Monday": 150, "Saturday": 100, "Sunday": 100}
MINORS_WEEK = Service(
    days=(_DAY, *(replace(_DAY, weekday=weekday, at_random=people) for weekday, people in _OTHER_DAYS.items())),
    steps=(
        StepRow(name="triage", staff="nurse", mean_time=5 / 60),
        StepRow(name="consultation", staff=["practitioner", "doctor"], mean_time=22 / 60),
        StepRow(name="x-ray", staff="xray", mean_time=10 / 60, share=0.4),
        StepRow(name="review", staff="doctor", mean_time=5 / 60, only_after="x-ray"),
    ),
    resources=(
        Resource(name="nurse"),
        Resource(name="doctor", shifts=shifts_in("08-16; 12-20; 16-24; 22-08")),
        Resource(name="practitioner", shifts=shifts_in("2, 09-21")),
        Resource(name="xray"),
    ),
    targets=(Target(within=2),),
)

HANDLER = "call handler"
CALLS_BY_THE_HOUR = (20, 16, 12, 9, 7, 7, 8, 8, 7, 6)
WEEKEND_CLOSED = (Day(weekday="Saturday", hours=None), Day(weekday="Sunday", hours=None))
_CALLS = Day(hours=hours_in("08:00 to 18:00"), at_random=400, shape=Profile(start="08:00", values=CALLS_BY_THE_HOUR))
PHONE_LINE = Service(
    nouns=Nouns(people="callers", place="phone line"),
    days=(_CALLS, replace(_CALLS, weekday="Monday", at_random=650), *WEEKEND_CLOSED),
    steps=(StepRow(name="call", staff=HANDLER, mean_time=4 / 60, patience=5 / 60),),
    resources=(Resource(name=HANDLER, count=5),),
    targets=(Target(within=1 / 60, share=0.8, step="call"),),
)


def on_shifts(service, name, text):
    return service.with_shifts(name, shifts_in(text))


def with_a_team(service, name, **contracts):
    return service.with_resources(replace(service.resource(name), team=Contracts(**contracts)))
