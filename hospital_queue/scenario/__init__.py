"""A named clinic with its unit, costs, targets and day; and its file and link forms."""

from .definition import SHAPES, DayPlan, Scenario, check_name
from .units import HOURS
from .wording import Wording

__all__ = ["HOURS", "SHAPES", "DayPlan", "Scenario", "Wording", "check_name"]
