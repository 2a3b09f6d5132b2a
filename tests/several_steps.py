"""Clinics of several steps, for the tests of their table, their advice and their pages."""

from dataclasses import replace

from hospital_queue import PatientType
from hospital_queue.model.pathway.targets import Target
from hospital_queue.scenario import Service
from hospital_queue.scenario.presets import PRESETS
from hospital_queue.scenario.service.hours import Profile
from hospital_queue.scenario.service.resources import Resource
from hospital_queue.scenario.service.shifts_text import shifts_in
from hospital_queue.scenario.service.steps import StepRow
from hospital_queue.scenario.units import tidied
from tests.support import TWO_STEPS, evenly


def minutes(count):
    return tidied(count / 60)


def from_eight(*values):
    return Profile(start="08:00", values=values)


def changed(service, resource, **figures):
    return service.with_resources(replace(service.resource(resource), **figures))


def priced(service, **prices):
    return service.with_resources(*(replace(service.resource(name), price=price) for name, price in prices.items()))


EXAMPLES = [one for one in PRESETS.values() if isinstance(one, Service) and len(one.steps) > 1]
URGENT_CENTRE = Service(
    command_unit="minute",
    days=evenly(9),
    steps=(
        StepRow(name="triage", staff="nurse", mean_time=minutes(5)),
        StepRow(name="doctor", staff="doctor", mean_time=minutes(15)),
        StepRow(name="x-ray", staff="xray", mean_time=minutes(12), share=0.3),
        StepRow(name="review", staff="doctor", mean_time=minutes(5), only_after="x-ray"),
    ),
    resources=(Resource(name="nurse"), Resource(name="doctor", count=3), Resource(name="xray")),
    types=(PatientType(name="urgent", share=0.15, priority=1), PatientType(name="standard", share=0.85)),
    sorted_at="triage",
    targets=(Target(within=minutes(15), step="doctor", type="urgent"),),
)
RUSH = TWO_STEPS.with_day(0, replace(TWO_STEPS.usual, shape=from_eight(24, 12, 6, 6)))
BY_HOUR = changed(RUSH, "nurse", by_hour=from_eight(5, 3, 2, 2), price=30)
ON_A_ROTA = changed(RUSH, "nurse", shifts=shifts_in("08-12, break 10:00 to 10:30; 08-12; 08-10"))
