"""A named clinic with its unit, costs, targets and day; and its file and link forms."""

from .day_plan import SHAPES, DayPlan
from .definition import Scenario, check_name
from .units import HOURS
from .wording import Wording

__all__ = ["HOURS", "SHAPES", "DayPlan", "Scenario", "Wording", "check_name"]
