"""A day and its rota as tables of text."""

from collections.abc import Mapping, Sequence

import pandas as pd

from ...display.text_tables import cost_label, rows_as_text
from ...display.words.amounts import clock, measured, number
from ...model.day_result import Day, rows_of, totals_of
from ...model.results import Result
from ...model.targets import borderline, missed
from ...scenario import HOURS, OneStep
from ...scenario.day_plan import Shift
from .clinic_judge import missed_periods
from .words import clock_at, day_cost, hours_of_all, paid_hours


def _standing(scenario: OneStep, period: Result) -> str:
    close = borderline(scenario.targets, period)
    if missed(scenario.targets, period):
        return "missed, narrowly" if set(missed(scenario.targets, period)) <= set(close) else "missed"
    return "borderline" if close else "met" if period["arrivals"] else "no arrivals"


def periods(scenario: OneStep, day: Day) -> pd.DataFrame:
    """Each period of the day, and whether it meets the targets."""
    rows, length = list(rows_of(day, day.periods)), day.timeline["time"].iloc[-1]
    names = ("servers", "arrivals", "tested", "lost", "mean_wait", "p_within", "p_turnaround", "utilization")
    text = rows_as_text(rows, names, scenario.words, bare=True)
    text.insert(0, "From", [clock_at(scenario, row["start"], length) for row in rows])
    text.insert(1, "Targets", [_standing(scenario, row) for row in rows])
    return text


def period_numbers(scenario: OneStep, day: Day) -> pd.DataFrame:
    """The same as numbers, for a CSV file."""
    clocks = [clock_at(scenario, start, day.timeline["time"].iloc[-1]) for start in day.periods["start"]]
    return day.periods.assign(clock=clocks, unit=scenario.unit, exact=day.exact)[
        ["clock", *day.periods, "unit", "exact"]
    ]


def shifts(scenario: OneStep) -> pd.DataFrame:
    return shift_list(scenario.day.shifts or (), scenario.day.opening_hour, scenario.day_hours > HOURS["day"])


def shift_list(rota: Sequence[Shift], opens: float, several_days: bool = False) -> pd.DataFrame:
    """The rota, for the staff-room wall."""

    def day_of(hours: float) -> float:
        return round(opens + hours, 6) // HOURS["day"]

    def at(hours: float, dated: bool = False) -> str:
        return clock(opens + hours, long=dated and several_days)

    return pd.DataFrame(
        {
            "Shift": str(count),
            "Starts": at(shift.start, dated=True),
            "Ends": at(shift.end) + (", next day" if day_of(shift.end) > day_of(shift.start) else ""),
            "Break": "none" if shift.break_start is None else f"{at(shift.break_start)} to {at(shift.break_end or 0)}",
            "Hours": number(shift.end - shift.start),
        }
        for count, shift in enumerate(rota, 1)
    )


def rotas(days: Mapping[str, tuple[OneStep, Day]]) -> pd.DataFrame:
    """A column for each named day."""
    columns = {}
    for label, (scenario, day) in days.items():
        totals, cost = totals_of(day), day_cost(scenario, day)
        column = {"Paid hours": paid_hours(scenario, day)} | ({cost_label(scenario): cost} if cost else {})
        column["Hours that miss a target"] = hours_of_all(scenario, day, missed_periods(scenario.targets, day))
        shown = [name for name in cards(scenario) if name in totals and name != "tested"]
        columns[label] = column | {scenario.words[name].label: measured(name, totals, scenario.words) for name in shown}
    return pd.DataFrame(columns)


def cards(scenario: OneStep) -> dict[str, str]:
    """The measures that sum up a day. One that never closes has no overtime."""
    names = ["tested", "lost", "mean_wait", "p_within", "p_turnaround", *([] if scenario.day.repeats else ["overtime"])]
    return dict.fromkeys(names, "")
