"""The day's opening time, shape, backlog and table."""

import datetime as dt
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from ...display.widgets import state
from ...display.widgets.controls import mirror
from ...display.widgets.escaping import literal
from ...display.widgets.typed_inputs import TypedInput
from ...display.words.refusals import plain
from ...model.errors import Refused
from ...model.periods import COLUMNS
from ...scenario import HOURS, SHAPES, Scenario, opening_hours
from .words import clock_at


def set_periods(table: pd.DataFrame) -> None:
    """Give the day a table of its own. Its rota stays if only the demand has changed."""
    now, staffing = state.scenario(), ["length", "servers"]
    same_staff = len(table) == len(now.periods()) and np.allclose(table[staffing], now.periods()[staffing])
    state.change(
        "day",
        periods=tuple(table[list(COLUMNS)].itertuples(index=False, name=None)),
        shifts=now.day.shifts if same_staff else None,
    )


def _set_shape(shape: str | None) -> None:
    if shape:
        state.change("day", shape=shape, periods=None, shifts=None)
        st.session_state.pop("day table", None)


def _set_hours(change: Callable[[Scenario, str], Scenario], time: dt.time | None) -> None:
    if time is not None:
        state.edit(change(state.scenario(), f"{time:%H:%M}"), change.__name__)


def _set_repeats(repeats: bool) -> None:
    state.apply(opening_hours.round_the_clock(state.scenario(), repeats), "round the clock")


def controls() -> None:
    """The opening hours, shape and backlog."""
    scenario = state.scenario()
    day = scenario.day
    times: dict[str, tuple[str, Callable[[Scenario, str], Scenario]]]
    times = {"Day starts" if day.repeats else "Opens": (day.opens, opening_hours.opening_at)}
    times |= {} if day.repeats else {"Closes": (opening_hours.closing_time(scenario), opening_hours.closing_at)}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for label, (clock, change) in times.items():
            shown = dt.time.fromisoformat(clock)
            mirror(st.time_input, label, label, shown, partial(_set_hours, change), "day", width=100)
        mirror(st.toggle, "Open round the clock", "repeats", day.repeats, _set_repeats, "day")
        mirror(
            st.segmented_control,
            "Shape of demand",
            "shape",
            None if day.periods else day.shape,
            _set_shape,
            "day",
            options=list(SHAPES),
            format_func=lambda key: SHAPES[key].label,
            help="Makes the table afresh. Every shape keeps the sidebar's average demand.",
        )
        if not day.repeats:
            TypedInput("day", "start_queue").box("day", width=170)
    state.show_problem("day")


def _edited(key: str, shown: pd.DataFrame, factor: float) -> None:
    """Take the editor's changes. A table with a bad cell is kept as a draft, and the last good day stays in force."""
    changes = st.session_state[key]
    rows = [
        row | changes["edited_rows"].get(k, {})
        for k, row in enumerate(shown.to_dict("records"))
        if k not in changes["deleted_rows"]
    ]
    table = (
        pd.DataFrame([*rows, *changes["added_rows"]], columns=list(COLUMNS))
        .apply(pd.to_numeric, errors="coerce")
        .astype(float)
    )
    editor = st.session_state["day table"]
    try:
        set_periods(table.assign(length=table["length"] / factor))
    except Refused as error:
        editor["problem"] = plain(error, state.scenario().words)
    else:
        editor["problem"], editor["periods"] = None, state.scenario().periods()
        if not table["length"].equals(shown["length"]):  # the clock times must be worked out again
            del st.session_state["day table"]
    editor["draft"] = table


def table() -> None:
    """The editor of the day's periods."""
    scenario = state.scenario()
    periods, unit = scenario.periods(), scenario.unit
    typed_in, factor = ("minutes", 1.0) if unit == "minute" else ("hours", HOURS[unit])
    editor, context = st.session_state.get("day table", {}), (unit, scenario.day.opens)
    fresh = not editor or editor["context"] != context or not editor["periods"].equals(periods)
    if fresh or editor["key"] not in st.session_state:  # or the visitor has been to another page
        st.session_state["day tables"] = st.session_state.get("day tables", 0) + 1
        draft = (
            periods.assign(length=(periods["length"] * factor).map(lambda x: float(f"{x:.12g}"))).astype(float)
            if fresh
            else editor["draft"]
        )
        ends = (draft["length"].fillna(0).clip(0, 1e15) / factor).cumsum()
        clocks = [clock_at(scenario, time, ends.max()) for time in (0, *ends)]
        shown = draft.assign(starts=[f"{start} to {end}" for start, end in pairwise(clocks)])
        editor = st.session_state["day table"] = {
            "key": f"periods {st.session_state['day tables']}",
            "context": context,
            "periods": periods,
            "shown": shown,
            "draft": draft,
            "problem": None if fresh else editor["problem"],
        }
    titles = {
        "length": f"Length, {typed_in}",
        "arrival_rate": f"{scenario.words['arrival_rate'].label}, per {unit}",
        "servers": scenario.words["servers"].label,
    }
    columns: dict[str, Any] = {
        name: st.column_config.NumberColumn(title, help=COLUMNS[name].help) for name, title in titles.items()
    }
    st.data_editor(
        editor["shown"],
        key=editor["key"],
        num_rows="dynamic",
        hide_index=True,
        disabled=["starts"],
        column_config=columns | {"starts": "Clock time"},  # last, so that a paste into the first column lines up
        on_change=_edited,
        args=(editor["key"], editor["shown"], factor),
        alt="The day's periods, to edit or paste into",
    )
    if editor["problem"]:
        st.error(
            f"{literal(editor['problem'])} The results are for the last table that could be used.",
            icon=":material/error:",
        )
    st.caption(
        "Edit a cell, or paste three columns from a spreadsheet. "
        "With nobody on, patients wait; with no demand either, it is closed."
    )
