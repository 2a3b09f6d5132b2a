"""The diary of the paper's model, as a pattern or as a list of clock times."""

import datetime as dt
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from ....display.widgets import state
from ....display.widgets.controls import mirror, mirror_number
from ....display.widgets.typed_inputs import TypedInput
from ....display.words.hours import doubt_about_hours
from ....model.diary import Diary
from ....model.errors import Refused
from ....scenario import OneStep, diaries
from ....scenario.pasted_list import bookings_in
from ....scenario.slots import Slots, slots_of, with_clocks, with_slots
from ....scenario.units import clock_text

_WHERE = "diary"
_TIMES = {"first": "First booking", "last": "Last booking"}
_NUMBERS = {"every": "Every, min", "at_a_time": "At a time", "extra": "Extra at the start"}
_PATTERN, _LIST = "A pattern", "A list of times"
_BOX, _WIDE_BOX = 121, 146  # pixels


def _edit_hours(new: OneStep, control: str) -> None:
    state.edit_hours(new, control, doubt_about_hours(*diaries.hours_of(new)), diaries.booked_or_walking_in)


def as_time(minutes: float) -> dt.time:
    return dt.time.fromisoformat(clock_text(minutes))


def as_minutes(time: dt.time | None) -> int:
    if time is None:
        raise Refused("a time is missing")
    return 60 * time.hour + time.minute


def _slots() -> Slots:
    """The diary's pattern; or for an uneven one, an even one to start from."""
    scenario = state.one_step()
    diary = diaries.diary_of(scenario)
    first, last, closes = (diaries.minutes_at(scenario, time) for time in (0, diary.times[-1], diary.closes))
    return slots_of(scenario) or Slots(first, last, closes, max(round((last - first) / len(diary.times)), 1))


def _set_slots(name: str, value: Any) -> None:
    """Slots that ran until closing still do so with a new gap."""
    old = _slots()
    new = old._replace(**{name: as_minutes(value) if name in _TIMES else value})
    if name == "every" and old == old.until_closing():
        new = new.until_closing()
    edit = _edit_hours if name in _TIMES else state.edit
    edit(with_slots(state.one_step(), new), f"slots {name}")


def _set_closing(time: dt.time | None) -> None:
    scenario = state.one_step()
    clocks = [diaries.minutes_at(scenario, booking) for booking in diaries.diary_of(scenario).times]
    opens, types = diaries.minutes_at(scenario, 0), diaries.diary_of(scenario).types
    _edit_hours(with_clocks(scenario, clocks, as_minutes(time), opens, types), "closing")


@dataclass
class _List:
    """A list of times that cannot be used stays in its box, to be corrected."""

    made_for: Diary | None = None
    text: str | None = None


def _set_list(text: str) -> None:
    scenario = state.one_step()
    draft = state.draft(_List)
    draft.made_for, draft.text = scenario.diary, text
    closes = diaries.minutes_at(scenario, diaries.diary_of(scenario).closes)
    booked = bookings_in(text, list(scenario.mix))
    clocks, types = [clock for clock, _ in booked], [who.type for _, who in booked if who.type] or None
    state.apply(with_clocks(scenario, clocks, closes, types=types), "list of times")


def _pattern(slots: Slots) -> None:
    for name, label in _TIMES.items():
        shown = as_time(getattr(slots, name))
        mirror(st.time_input, label, f"slots {name}", shown, partial(_set_slots, name), _WHERE, width=_BOX, step=300)
    for name, label in _NUMBERS.items():
        mirror_number(
            label, f"slots {name}", float(getattr(slots, name)), partial(_set_slots, name), _WHERE, width=_BOX
        )


def _list() -> None:
    scenario, draft = state.one_step(), state.draft(_List)
    diary = diaries.diary_of(scenario)
    clocks = [diaries.clock_of(scenario, time) for time in diary.times]
    if diary.types:
        label = "Booking times, one for each patient, with its type beside it"
        text = ", ".join(map(" ".join, zip(clocks, diary.types, strict=True)))
    else:
        label, text = "Booking times, one for each patient", ", ".join(clocks)
    if draft.text is not None and draft.made_for == scenario.diary:
        text = draft.text
    mirror(st.text_area, label, "list of times", text, _set_list, _WHERE)


def show() -> None:
    scenario, slots = state.one_step(), _slots()
    regular, has_types = slots_of(scenario) is not None, bool(diaries.diary_of(scenario).types)
    usual, key = _PATTERN if regular else _LIST, f"diary form {regular}"
    forms = [_PATTERN, _LIST]
    form = (
        _LIST if has_types else st.segmented_control("Give the diary as", forms, default=usual, required=True, key=key)
    )
    if form == _LIST:
        _list()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if form == _PATTERN:
            _pattern(slots)
        mirror(
            st.time_input, "Closes", "diary closes", as_time(slots.closes), _set_closing, _WHERE, width=_BOX, step=300
        )
        TypedInput("diary", "no_show").box(_WHERE, width=_WIDE_BOX)
    state.show_problem(_WHERE)
    if form == _PATTERN and not regular:
        st.caption("Today's times are uneven. Changing the pattern replaces them.")
    with st.expander("Lateness and walk-ins"), st.container(horizontal=True, vertical_alignment="bottom"):
        for name in ("lateness", "lateness_sd", "walk_in_rate"):
            TypedInput("diary", name).box("habits", width=190)
    state.show_problem("habits")
    if not scenario.diary:
        st.caption("This is an example, made from the sidebar's demand.")
