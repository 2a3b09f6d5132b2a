"""Diaries as tables of text."""

from collections import Counter, defaultdict
from collections.abc import Mapping

import pandas as pd

from ....display.words.amounts import counted, duration, measured
from ....scenario import OneStep
from ....scenario.service.bookings import BOOKED
from ....scenario.units import clock_text
from ....scenario.wording import Noun
from ..wording import about, share_text, worst_of
from .columns import bookings, breaks, columns
from .values import DiaryOption
from .words import WAIT_IF_BOOKED, finish_label, finish_time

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
    each = Counter(types).items()
    return ", ".join(counted(count, people) if name in ("", BOOKED) else f"{count:,} {name}" for name, count in each)


def by_column(option: DiaryOption) -> pd.DataFrame:
    """Return a row for each time, and a column for each clinician or room. Too many to print give the plain list."""
    each, titles = bookings(option), columns(option.scenario).titles
    if len(titles) > _MOST_COLUMNS:
        return slot_list(option)
    rows: dict[float, list[str]] = defaultdict(lambda: [""] * len(titles))
    for column, own in enumerate(breaks(option.scenario)):
        for start, end in own:
            rows[round(start)][column] = f"Break until {clock_text(end)}"
    for (due, column), types in each.groupby([each["due"].round(), "column"])["type"]:
        rows[due][column] = "; ".join(filter(None, [rows[due][column], _cell(types, option.scenario.kind.people)]))
    return pd.DataFrame([[clock_text(due), *rows[due]] for due in sorted(rows)], columns=["Time", *titles])


def _outcome(option: DiaryOption) -> dict[str, str]:
    result, words, standing = option.result, option.scenario.words, worst_of(option.attained)
    labels = {name: words[name].label for name in ("mean_wait", "p_within", "walk_in_wait") if name in result}
    labels |= {"mean_wait": WAIT_IF_BOOKED} if "walk_in_wait" in result else {}
    line = {label: measured(name, result, words) for name, label in labels.items()}
    over = measured("p_overtime", result, words) if result.exact else share_text(result["p_overtime"])
    line |= {finish_label(option.scenario): finish_time(option), "Runs over": over}
    is_only_late = option.is_late and len(option.misses) == 1
    return line | ({"Targets": standing.value + ": overtime" * is_only_late} if standing else {})


def _details(option: DiaryOption) -> dict[str, str]:
    scenario, result = option.scenario, option.result
    times = {scenario.words["overtime"].label: result["overtime"]}
    times |= {f"Wait of “{name}”": wait for name, wait in option.waits_by_type.items()}
    times |= {scenario.words["break_lost"].label: result["break_lost"]} if "break_lost" in result else {}
    shown = duration if result.exact else about
    return {label: shown(time, scenario.unit) for label, time in times.items()}


def diaries(options: Mapping[str, DiaryOption]) -> pd.DataFrame:
    """A column for each named diary."""
    return pd.DataFrame({name: _outcome(one) | _details(one) for name, one in options.items()}).fillna("–")
