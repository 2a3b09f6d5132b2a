"""A name, a time unit and one typed model; and its file and link."""

from .day_plan import SHAPES, DayPlan
from .definition import Scenario
from .kinds import OwnClinic, PaperClinic
from .one_step import OneStep, Unbooked
from .referral_list import ReferralList
from .service.definition import Service
from .units import HOURS
from .wording import Wording

__all__ = [
    "HOURS", "SHAPES", "DayPlan", "OneStep", "OwnClinic", "PaperClinic", "ReferralList", "Scenario",
    "Service", "Unbooked", "Wording",
]  # fmt: skip
