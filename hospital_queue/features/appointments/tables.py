"""Diaries as tables of text."""

from collections.abc import Mapping

import pandas as pd

from ...display.words.amounts import duration, measured, money
from ...display.words.standing import in_brief
from ...model.targets import limits_a_wait
from ...scenario import OneStep
from ...scenario.diaries import clock_of
from .values import BookingOptions, DiaryOption
from .words import finish_time, session_cost


def cards(scenario: OneStep) -> dict[str, str]:
    """The measures that sum up a diary, each with a note to go under it."""
    within = f"within {duration(scenario.targets.wait_within or 0, scenario.unit)}"
    waits = {"mean_wait": "", "p_within": within, "walk_in_wait": ""}
    return waits | {"p_overtime": "of days", "overtime": "on average", "utilization": ""}


def by_slot(option: DiaryOption) -> pd.DataFrame:
    """For each booked `time`: its `patients`, and their `mean_wait`."""
    slots = option.patients.groupby("time")["mean_wait"]
    return pd.DataFrame({"patients": slots.size(), "mean_wait": slots.mean()}).reset_index()


def slot_list(option: DiaryOption) -> pd.DataFrame:
    """The list for the booking desk."""
    slots, scenario, mark = by_slot(option), option.scenario, "" if option.result.exact else "≈ "
    return pd.DataFrame(
        {
            "Time": [clock_of(scenario, time) for time in slots["time"]],
            "Patients": slots["patients"],
            "Average wait": [mark + duration(wait, scenario.unit) for wait in slots["mean_wait"]],
        }
    )


def _outcome(option: DiaryOption) -> dict[str, str]:
    result, words = option.result, option.scenario.words
    line = {words[name].label: measured(name, result, words) for name in ("mean_wait", "p_within") if name in result}
    line |= {"Finishes": finish_time(option), "Runs over": measured("p_overtime", result, words)}
    return line | ({"Targets": in_brief(option.scenario, result)} if limits_a_wait(option.scenario.targets) else {})


def ways_to_book(found: BookingOptions) -> dict[str, DiaryOption]:
    """By name, without those that are the same as another."""
    ways = {"Today": found.today}
    for name, option in (("Best", found.best), ("Best simple rule", found.simple)):
        if all(option.scenario != other.scenario for other in ways.values()):
            ways[name] = option
    return ways


def diaries(options: Mapping[str, DiaryOption]) -> pd.DataFrame:
    """A column for each named diary."""
    return pd.DataFrame({name: _outcome(one) for name, one in options.items()})


def stations(options: list[DiaryOption], today: int) -> pd.DataFrame:
    """A row for each number of stations."""
    rows = []
    for option in options:
        servers = option.result["servers"]
        cost = {"Cost a session": money(round(session_cost(option)))} if option.result["cost"] else {}
        label = {option.scenario.words["servers"].label: f"{servers} (now)" if servers == today else str(servers)}
        rows.append(label | _outcome(option) | cost)
    return pd.DataFrame(rows)
