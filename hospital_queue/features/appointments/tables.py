"""Diaries as tables of text."""

from collections.abc import Mapping

import pandas as pd

from ...display.words.amounts import duration, measured, money
from ...display.words.standing import in_brief
from ...scenario import OneStep
from ...scenario.diaries import clock_of
from ..service.words import about
from .values import DiaryOption
from .words import finish_time, noun_for, session_cost


def cards(scenario: OneStep) -> dict[str, str]:
    """The measures that sum up a diary, each with a note to go under it."""
    within = f"within {duration(scenario.targets.wait_within or 0, scenario.unit)}"
    waits = {"mean_wait": "", "p_within": within, "walk_in_wait": ""}
    return waits | {"p_overtime": "of days", "overtime": "on average", "utilization": ""}


def by_slot(option: DiaryOption) -> pd.DataFrame:
    """For each booked `time`, and each `type` if there are types: its `patients`, and their `mean_wait`."""
    slots = option.patients.groupby([name for name in ("time", "type") if name in option.patients], sort=False)[
        "mean_wait"
    ]
    return pd.DataFrame({"patients": slots.size(), "mean_wait": slots.mean()}).reset_index()


def slot_list(option: DiaryOption) -> pd.DataFrame:
    """The list for the booking desk."""
    slots, scenario = by_slot(option), option.scenario
    shown = duration if option.result.exact else about
    return pd.DataFrame(
        {
            "Time": [clock_of(scenario, time) for time in slots["time"]],
            **({"Type": slots["type"]} if "type" in slots else {}),
            "Patients": slots["patients"],
            "Average wait": [shown(wait, scenario.unit) for wait in slots["mean_wait"]],
        }
    )


def _outcome(option: DiaryOption) -> dict[str, str]:
    result, words = option.result, option.scenario.words
    line = {words[name].label: measured(name, result, words) for name in ("mean_wait", "p_within") if name in result}
    line |= {"Finishes": finish_time(option), "Runs over": measured("p_overtime", result, words)}
    return line | {"Targets": in_brief(option.judged, result)}


def _details(option: DiaryOption) -> dict[str, str]:
    scenario, result = option.scenario, option.result
    overtime = {scenario.words["overtime"].label: measured("overtime", result, scenario.words)}
    times = {f"Wait of “{name}”": wait for name, wait in option.waits_by_type.items()}
    times |= {scenario.words["break_lost"].label: result["break_lost"]} if "break_lost" in result else {}
    shown = duration if result.exact else about
    return overtime | {label: shown(time, scenario.unit) for label, time in times.items()}


def diaries(options: Mapping[str, DiaryOption]) -> pd.DataFrame:
    """A column for each named diary."""
    return pd.DataFrame({name: _outcome(one) | _details(one) for name, one in options.items()}).fillna("–")


def stations(options: list[DiaryOption], today: OneStep) -> pd.DataFrame:
    """A row for each number of stations, and of any other staff and places."""
    rows = []
    for option in options:
        now = " (now)" if option.scenario.counts == today.counts else ""
        counts = {
            noun_for(today, name).many.capitalize(): f"{count}{now}" for name, count in option.scenario.counts.items()
        }
        cost = {"Cost a session": money(round(session_cost(option)))} if option.result["cost"] else {}
        rows.append(counts | _outcome(option) | cost)
    return pd.DataFrame(rows)
