"""Clinics of several steps, for the tests of their table, their advice and their pages."""

from hospital_queue import PatientType, TimeTarget
from hospital_queue.scenario import SeveralSteps
from hospital_queue.scenario.day_plan import Shift
from hospital_queue.scenario.presets import PRESETS
from hospital_queue.scenario.resources import Resource
from hospital_queue.scenario.step_table import StepRow
from tests.support import TWO_STEPS

EXAMPLES = [one for one in PRESETS.values() if isinstance(one, SeveralSteps)]
URGENT_CENTRE = SeveralSteps(
    unit="minute",
    arrival_rate=0.15,
    steps=(
        StepRow(name="triage", staff="nurse", mean_time=5),
        StepRow(name="doctor", staff="doctor", mean_time=15),
        StepRow(name="x-ray", staff="xray", mean_time=12, share=0.3),
        StepRow(name="review", staff="doctor", mean_time=5, only_after="x-ray"),
    ),
    resources=(Resource(name="nurse"), Resource(name="doctor", count=3), Resource(name="xray")),
    types=(PatientType(name="urgent", share=0.15, priority=1), PatientType(name="standard", share=0.85)),
    sorted_at="triage",
    targets=(TimeTarget(within=15, step="doctor", type="urgent"),),
)
RUSH = TWO_STEPS.with_hourly_patients([24, 12, 6, 6])
BY_HOUR = RUSH.with_resources(Resource(name="nurse", by_hour=[5, 3, 2, 2], price=30))
ON_A_ROTA = RUSH.with_resources(Resource(name="nurse", count=3, shifts=(Shift(0, 4, 2, 2.5), Shift(0, 4), Shift(0, 2))))
