"""The day's opening time, shape, backlog and table."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any
from uuid import uuid4

import numpy as np
import pandas as pd
import streamlit as st

from ...display.widgets import state
from ...display.widgets.controls import mirror
from ...display.widgets.escaping import literal
from ...display.widgets.typed_inputs import TypedInput
from ...display.words.hours import doubt_about_hours
from ...display.words.refusals import plain
from ...model.errors import Refused
from ...model.inputs import MAX_DURATION
from ...model.periods import COLUMNS
from ...scenario import HOURS, SHAPES, OneStep, opening_hours
from ...scenario.units import tidied
from .words import clock_at


def set_periods(table: pd.DataFrame) -> None:
    """Give the day a table of its own. Its rota stays if only the demand has changed."""
    now, staffing = state.one_step(), ["length", "servers"]
    same_staff = len(table) == len(now.periods()) and np.allclose(table[staffing], now.periods()[staffing])
    state.change(
        "day",
        periods=tuple(table[list(COLUMNS)].itertuples(index=False, name=None)),
        shifts=now.day.shifts if same_staff else None,
    )


def _set_shape(shape: str | None) -> None:
    if shape:
        state.change("day", shape=shape, periods=None, shifts=None)
        state.draft(_Editor).made_for = None


def _set_hours(change: Callable[[OneStep, str], OneStep], time: dt.time | None) -> None:
    if time is not None:
        new = change(state.one_step(), f"{time:%H:%M}")
        doubt = "" if new.day.repeats else doubt_about_hours(new.day.opens, opening_hours.closing_time(new))
        state.edit_hours(new, change.__name__, doubt)


def _set_repeats(repeats: bool) -> None:
    state.edit_hours(opening_hours.round_the_clock(state.one_step(), repeats), f"round the clock {repeats}")


def controls() -> None:
    """The opening hours, shape and backlog."""
    scenario = state.one_step()
    day = scenario.day
    times: dict[str, tuple[str, Callable[[OneStep, str], OneStep]]]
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


@dataclass
class _Editor:
    """The table being edited. One with a bad cell is kept as typed, and the last good day stays in force."""

    made_for: object = None  # the day that it shows, as `_identity` gives it
    key: str = ""
    shown: pd.DataFrame = field(default_factory=pd.DataFrame)  # as the widget was first given it
    typed: pd.DataFrame = field(default_factory=pd.DataFrame)
    problem: str = ""

    def draw_afresh(self, scenario: OneStep, factor: float) -> None:
        """A new widget, with what has been typed so far and its clock times."""
        ends = (self.typed["length"].fillna(0).clip(0, MAX_DURATION) / factor).cumsum()
        clocks = [clock_at(scenario, time, ends.max()) for time in (0, *ends)]
        self.shown = self.typed.assign(starts=[f"{start} to {end}" for start, end in pairwise(clocks)])
        self.key = f"periods {uuid4().hex}"

    def take_changes(self, factor: float) -> None:
        if (changes := st.session_state.get(self.key)) is None:
            return
        rows = [
            row | changes["edited_rows"].get(k, {})
            for k, row in enumerate(self.shown.to_dict("records"))
            if k not in changes["deleted_rows"]
        ]
        cells = pd.DataFrame([*rows, *changes["added_rows"]], columns=list(COLUMNS))
        self.typed = cells.apply(pd.to_numeric, errors="coerce").astype(float)
        try:
            set_periods(_as_periods(self.typed, factor))
        except Refused as error:
            self.problem = plain(error, state.scenario().words)
        else:
            same_clock_times = self.typed["length"].equals(self.shown["length"])
            self.problem, self.made_for = "", _identity(state.one_step()) if same_clock_times else None


def _as_typed(periods: pd.DataFrame, factor: float) -> pd.DataFrame:
    """With lengths in the unit that they are typed in, and with the number who come in each row in place of a rate."""
    typed = periods.assign(length=periods["length"] * factor, arrival_rate=periods["arrival_rate"] * periods["length"])
    return typed.astype(float).map(tidied)


def _as_periods(typed: pd.DataFrame, factor: float) -> pd.DataFrame:
    """The reverse. A cell that makes no sense is passed on as it is, so that the refusal quotes what was typed."""
    length, count = typed["length"] / factor, typed["arrival_rate"]
    return typed.assign(length=length, arrival_rate=count.mask((length > 0) & (count > 0), count / length).map(tidied))


def _identity(scenario: OneStep) -> object:
    return scenario.unit, scenario.day.opens, scenario.periods().to_numpy().tolist()


def _editor(scenario: OneStep, factor: float) -> _Editor:
    editor, periods = state.draft(_Editor), scenario.periods()
    if editor.made_for != _identity(scenario):
        editor.made_for, editor.problem = _identity(scenario), ""
        editor.typed = _as_typed(periods, factor)
        editor.draw_afresh(scenario, factor)
    elif editor.key not in st.session_state:  # the visitor has been to another page
        editor.draw_afresh(scenario, factor)
    return editor


def table() -> None:
    """The editor of the day's periods."""
    scenario = state.one_step()
    unit = scenario.unit
    typed_in, factor = ("minutes", 1.0) if unit == "minute" else ("hours", HOURS[unit])
    editor = _editor(scenario, factor)
    titles = {
        "length": f"Length, {typed_in}",
        "arrival_rate": scenario.words.filled("{people} who come in this time"),
        "servers": scenario.words["servers"].label,
    }
    columns: dict[str, Any] = {
        name: st.column_config.NumberColumn(title, help=COLUMNS[name].help, format="localized")
        for name, title in titles.items()
    }
    st.data_editor(
        editor.shown,
        key=editor.key,
        num_rows="dynamic",
        hide_index=True,
        disabled=["starts"],
        column_config=columns | {"starts": "Clock time"},  # last, so that a paste into the first column lines up
        on_change=editor.take_changes,
        args=(factor,),
        alt="The day's periods, to edit or paste into",
    )
    if editor.problem:
        st.error(
            f"{literal(editor.problem)} The results are for the last table that could be used.",
            icon=":material/error:",
        )
    st.caption(
        "Edit a cell, or paste three columns from a spreadsheet. "
        "With nobody on, patients wait; with no demand either, it is closed."
    )
