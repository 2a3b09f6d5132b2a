"""A named clinic with its unit, costs, targets and day; and its file and link forms."""

from .definition import HOURS, SHAPES, DayPlan, Scenario, check_name

__all__ = ["HOURS", "SHAPES", "DayPlan", "Scenario", "check_name"]
