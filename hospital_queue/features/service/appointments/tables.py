"""Diaries as tables of text."""

from collections import Counter
from collections.abc import Mapping

import pandas as pd

from ....display.words.amounts import counted, duration, measured
from ....scenario import OneStep
from ....scenario.wording import Noun
from ..wording import about, worst_of
from .columns import bookings, columns
from .values import DiaryOption
from .words import finish_time

_MOST_COLUMNS = 12


def cards(scenario: OneStep) -> dict[str, str]:
    """The measures that sum up a diary, each with a note to go under it."""
    within = f"within {duration(scenario.targets.wait_within or 0, scenario.unit)}"
    waits = {"mean_wait": "", "p_within": within, "walk_in_wait": ""}
    return waits | {"p_overtime": "of days", "overtime": "on average", "utilization": ""}


def slot_list(option: DiaryOption) -> pd.DataFrame:
    """The list for the booking desk."""
    each, shown = bookings(option), duration if option.result.exact else about
    slots = each.groupby(["time", "list", "type"], sort=False)["wait"].agg(["size", "mean"]).reset_index()
    table = {"Time": slots["time"], "List": slots["list"], "Type": slots["type"], "Patients": slots["size"]}
    used = {title: column for title, column in table.items() if column.any()}
    return pd.DataFrame(used | {"Average wait": [shown(wait, option.scenario.unit) for wait in slots["mean"]]})


def _cell(types: pd.Series, people: Noun) -> str:
    return ", ".join(f"{count:,} {name}" if name else counted(count, people) for name, count in Counter(types).items())


def by_column(option: DiaryOption) -> pd.DataFrame:
    """Return a row for each time, and a column for each clinician or room. Too many to print give the plain list."""
    each, titles = bookings(option), columns(option.scenario).titles
    if len(titles) > _MOST_COLUMNS:
        return slot_list(option)
    cells = each.groupby(["time", "column"], sort=False)["type"]
    table = (
        cells.agg(_cell, option.scenario.kind.people)
        .unstack(fill_value="")
        .reindex(each["time"].unique(), columns=range(len(titles)), fill_value="")
    )
    return table.set_axis(titles, axis="columns").rename_axis("Time").reset_index(allow_duplicates=True)


def _outcome(option: DiaryOption) -> dict[str, str]:
    result, words, standing = option.result, option.scenario.words, worst_of(option.attained)
    names = [name for name in ("mean_wait", "p_within", "walk_in_wait") if name in result]
    line = {words[name].label: measured(name, result, words) for name in names}
    line |= {"Finishes": finish_time(option), "Runs over": measured("p_overtime", result, words)}
    return line | ({"Targets": standing.value + ": overtime" * option.is_late} if standing else {})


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
