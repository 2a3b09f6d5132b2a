"""Clinics to start from. All but the paper's are illustrative: their numbers describe no real clinic."""

from ..model.pathway.definition import PatientType
from ..model.pathway.targets import LOST, Target
from ..model.waiting_list import Band
from .definition import Scenario
from .kinds import PaperClinic
from .referral_list import ReferralList
from .service.bill import Prices
from .service.days import Day, Delivery
from .service.definition import Service
from .service.hours import ALL_DAY, Hours
from .service.resources import BY_THE_DAY, Resource
from .service.steps import Pools, Speed, StepRow
from .service.templates import TEMPLATES
from .units import HOURS

_MINUTE = HOURS["minute"]
_OF_A_LAB = TEMPLATES["Laboratory"].nouns


def _open(start: str, end: str, people: float) -> Day:
    return Day(hours=Hours(start=start, end=end), at_random=people)


PRESETS: dict[str, Scenario] = {
    "The paper's example": PaperClinic(),
    "Walk-in rapid tests (illustrative)": Service(
        days=(_open("08:00", "18:00", 120),),
        steps=(
            StepRow(
                name="test", staff="nurse", mean_time=15 * _MINUTE, cv=1, extra_share=0.1, extra_time=20 * _MINUTE,
                seats=20, speed=Speed(quickest=12 * _MINUTE, premium=6),
            ),
        ),
        resources=(Resource(name="nurse", count=4, price=40),),
        targets=(Target(within=30 * _MINUTE, step="test"), Target(measure=LOST, share=0.01)),
        illustrative=True,
    ),
    "Pooled PCR lab (illustrative)": Service(
        nouns=_OF_A_LAB,
        carries_over=True,
        days=(Day(at_random=2000, arrival_hours=ALL_DAY),),
        steps=(
            StepRow(
                name="run", staff="machine", mean_time=1.5, cv=0, batch_size=24,
                pools=Pools(prevalence=0.01, size=8, sensitivity=0.99, specificity=0.99),
            ),
        ),
        resources=(Resource(name="machine", count=2, price=400, priced_by=BY_THE_DAY),),
        targets=(Target(within=4),),
        prices=Prices(test=20),
        illustrative=True,
    ),
    "Vaccination centre (illustrative)": Service(
        days=(_open("09:00", "17:00", 400),),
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
        targets=(Target(within=30 * _MINUTE),),
        illustrative=True,
    ),
    "Urgent treatment centre (illustrative)": Service(
        days=(Day(at_random=288),),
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
        targets=(Target(within=15 * _MINUTE, step="consultation", type="urgent"), Target(within=2, share=0.95)),
        illustrative=True,
    ),
    "Eye clinic (illustrative)": Service(
        days=(_open("08:30", "12:30", 40),),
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
        targets=(Target(within=1.5),),
        illustrative=True,
    ),
    "Courier lab (illustrative)": Service(
        nouns=_OF_A_LAB,
        carries_over=True,
        days=(
            Day(
                hours=Hours(start="08:00", end="20:00"),
                deliveries=tuple(Delivery(time=time, size=200) for time in ("10:00", "13:00", "17:30")),
            ),
        ),
        steps=(StepRow(name="run", staff="machine", mean_time=2.5, cv=0, batch_size=94),),
        resources=(Resource(name="machine", count=2, priced_by=BY_THE_DAY),),
        targets=(Target(within=8, share=0.95),),
    ),
    "Skin clinic's waiting list (illustrative)": ReferralList(
        referrals=100,
        urgent=20,
        follow_ups=1.3,
        slots=126,
        bands=(Band(0, 6, 660), Band(6, 12, 580), Band(12, 18, 520), Band(18, 26, 560), Band(26, 40, 280)),
        no_show=0.08,
        share=0.92,
        rule="within",
        within=18,
        clinic_size=7,
        clinic_follow_ups=10,
    ),
}  # fmt: skip
