"""Clinics to start from. All but the paper's are illustrative: their numbers describe no real clinic."""

from ..model.clinic import Clinic
from ..model.costs import PARTS, Costs
from ..model.pathway.definition import PatientType, TimeTarget
from ..model.speed_options import SpeedOptions
from ..model.targets import Targets
from ..model.waiting_list import Band
from .definition import Scenario
from .kinds import Laboratory, PaperClinic, WalkInClinic
from .lab_days import Delivery, Hours, LabDay
from .referral_list import ReferralList
from .resources import Resource
from .several_steps import SeveralSteps
from .step_table import StepRow
from .timed_lab import TimedLab
from .units import HOURS

_MINUTE = HOURS["minute"]

PRESETS: dict[str, Scenario] = {
    "The paper's example": PaperClinic(),
    "Walk-in rapid tests (illustrative)": WalkInClinic(
        clinic=Clinic(
            arrival_rate=12, primary_rate=4, secondary_rate=3, secondary_share=0.1, batch_size=1, window=20, servers=4
        ),
        costs=Costs(waiting=20, server=40, primary=6, secondary=2, lost=30, test=5),
        targets=Targets(max_lost=0.01, wait_within=0.5),
        speeds=SpeedOptions(primary_quickest=0.2),
        example_prices=tuple(PARTS),
        illustrative=True,
    ),
    "Pooled PCR lab (illustrative)": Laboratory(
        unit="day",
        clinic=Clinic(
            arrival_rate=2000,
            primary_rate=48,
            secondary_rate=48,
            batch_size=8,
            min_batch=8,
            window=400,
            servers=12,
            prevalence=0.01,
            sensitivity=0.99,
            specificity=0.99,
        ),
        costs=Costs(waiting=60, server=400, primary=8, secondary=4, lost=100, test=20),
        targets=Targets(max_lost=0.01, turnaround_within=0.125),
        speeds=SpeedOptions(primary_quickest=1 / 60),
        example_prices=tuple(PARTS),
        illustrative=True,
    ),
    "Vaccination centre (illustrative)": SeveralSteps(
        arrival_rate=50,
        opens="09:00",
        closes="17:00",
        steps=(
            StepRow(name="check-in", staff="clerk", mean_time=2 * _MINUTE),
            StepRow(name="injection", staff="nurse", mean_time=6 * _MINUTE),
            StepRow(name="observation", place="chair", mean_time=15 * _MINUTE, cv=0),
        ),
        resources=(
            Resource(name="clerk", count=3, price=18),
            Resource(name="nurse", count=6, price=32),
            Resource(name="chair", count=18),
        ),
        targets=(TimeTarget(within=30 * _MINUTE),),
        illustrative=True,
    ),
    "Urgent treatment centre (illustrative)": SeveralSteps(
        arrival_rate=12,
        steps=(
            StepRow(name="triage", staff="triage nurse", mean_time=4 * _MINUTE),
            StepRow(name="consultation", staff="doctor", mean_time=14 * _MINUTE),
            StepRow(name="X-ray", staff="radiographer", mean_time=10 * _MINUTE, share=0.25),
            StepRow(name="review", staff="doctor", mean_time=5 * _MINUTE, only_after="X-ray"),
        ),
        resources=(
            Resource(name="triage nurse", count=1, price=32),
            Resource(name="doctor", count=4, price=90),
            Resource(name="radiographer", count=1, price=36),
        ),
        types=(PatientType(name="urgent", share=0.2, priority=1), PatientType(name="other", share=0.8)),
        sorted_at="triage",
        targets=(TimeTarget(within=15 * _MINUTE, step="consultation", type="urgent"), TimeTarget(within=2, share=0.95)),
        illustrative=True,
    ),
    "Eye clinic (illustrative)": SeveralSteps(
        arrival_rate=10,
        opens="08:30",
        closes="12:30",
        steps=(
            StepRow(name="sight test", staff="technician", mean_time=7 * _MINUTE),
            StepRow(name="eye drops", staff="technician", mean_time=2 * _MINUTE, share=0.6),
            StepRow(name="pupils widen", mean_time=20 * _MINUTE, cv=0, only_after="eye drops"),
            StepRow(name="scan", staff="scanner", mean_time=8 * _MINUTE, share=0.6),
            StepRow(name="consultation", staff="doctor", mean_time=12 * _MINUTE, back_to="scan", back_share=0.05),
            StepRow(name="booking desk", staff="clerk", mean_time=3 * _MINUTE, share=0.7),
        ),
        resources=(
            Resource(name="technician", count=2, price=24),
            Resource(name="scanner", count=1, price=30),
            Resource(name="doctor", count=3, price=95),
            Resource(name="clerk", count=1, price=18),
        ),
        targets=(TimeTarget(within=1.5),),
        illustrative=True,
    ),
    "Courier lab (illustrative)": TimedLab(
        days=(
            LabDay(
                hours=Hours(start="08:00", end="20:00"),
                deliveries=tuple(Delivery(time=time, samples=200) for time in ("10:00", "13:00", "17:30")),
            ),
        ),
        machines=2,
        wells=94,
        run_time=2.5,
        result_within=8,
        result_share=0.95,
    ),
    "Skin clinic's waiting list (illustrative)": ReferralList(
        referrals=120,
        slots=126,
        bands=(Band(0, 6, 660), Band(6, 12, 580), Band(12, 18, 520), Band(18, 26, 560), Band(26, 40, 280)),
        no_show=0.08,
        share=0.92,
        within=18,
        clinic_size=12,
    ),
}
