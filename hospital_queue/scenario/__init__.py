"""A name, a time unit and one typed model; and its file and link."""

from .day_plan import SHAPES, DayPlan
from .definition import Scenario
from .kinds import BookedClinic, Laboratory, PaperClinic, WalkInClinic
from .one_step import OneStep, Unbooked
from .referral_list import ReferralList
from .service import Service
from .several_steps import SeveralSteps
from .timed_lab import TimedLab
from .units import HOURS
from .wording import Wording

__all__ = [
    "HOURS", "SHAPES", "BookedClinic", "DayPlan", "Laboratory", "OneStep", "PaperClinic", "ReferralList", "Scenario",
    "Service", "SeveralSteps", "TimedLab", "Unbooked", "WalkInClinic", "Wording",
]  # fmt: skip
