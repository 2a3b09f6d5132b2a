"""A laboratory by the clock, on every page; and the way there from one that is steady."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from ...display.widgets import elements, state
from ...display.widgets.controls import mirror, mirror_number
from ...display.widgets.escaping import literal
from ...display.widgets.own_inputs import OwnInput
from ...display.words.amounts import number
from ...model.errors import Refused
from ...scenario import Laboratory, TimedLab
from ...scenario.lab_rules import Start
from ...scenario.set_up import ONCE_BY_THE_CLOCK, by_the_clock
from ..lab import words
from . import page_lab_days
from .page_boxes import Boxes
from .page_questions import show_problems
from .typed_lab import LabReading, TypedLab

_TITLE, _WHERE = "Couriers, hours and steps", "lab"


@dataclass
class _Changing:
    """What is typed outlasts a stray click outside the dialog."""

    lab: TimedLab | None = None
    typed: TypedLab = field(default_factory=TypedLab)


def _use(before: TimedLab, reading: LabReading) -> None:
    was_steady = isinstance(state.scenario(), Laboratory)
    new = replace(before, days=tuple(reading.days), steps=tuple(reading.steps))
    if new == before:
        return
    state.apply(new, "couriers and hours")
    if was_steady:
        state.tell(f"Every page now follows your lab by the clock. {ONCE_BY_THE_CLOCK}")


@st.dialog(_TITLE, width="large")
def _change_the_days() -> None:
    changing = state.draft(_Changing)
    typed = changing.typed
    Boxes(typed.usual).number("Samples a day", "samples", "on a usual day")
    st.markdown("**When do samples come?** Leave this empty if they come steadily, round the clock.")
    page_lab_days.ask_when_samples_come(typed)
    st.markdown("**When can a run be started?** Leave this empty if at any time.")
    page_lab_days.ask_for_hours(typed)
    st.markdown("**Further steps**")
    page_lab_days.ask_for_steps(typed)
    if st.button("Use these", type=elements.emphasis(), icon=":material/check:") and changing.lab:
        if (reading := LabReading(typed, typed.usual.samples)).problems:
            show_problems(reading.problems)
            return
        with elements.explained():
            _use(changing.lab, reading)
            st.rerun()


def change_button() -> None:
    if st.button(_TITLE, icon=":material/schedule:"):
        with elements.explained():
            now, changing = state.scenario(), state.draft(_Changing)
            lab = by_the_clock(now) if isinstance(now, Laboratory) else state.timed_lab()
            if lab != changing.lab:
                changing.lab, changing.typed = lab, TypedLab.of(lab)
            _change_the_days()


def _set_samples(count: float) -> None:
    if count <= 0:
        raise Refused("the number of samples must be above 0")
    state.edit(state.timed_lab().with_samples(count), "samples")


def _set_start(start: Start) -> None:
    state.edit(state.timed_lab().starting(start), "start")


def ask(lab: TimedLab) -> None:
    week = "" if lab.period == "day" else f" That makes {number(lab.samples)} a week."
    in_proportion = f"On a usual day. Every delivery changes in proportion.{week}"
    mirror_number("Samples a day", "lab samples", lab.usual.samples, _set_samples, _WHERE, help=in_proportion)
    OwnInput(lab, "machines").box(_WHERE)
    OwnInput(lab, "wells", "Samples in a full run" if lab.pool_size == 1 else "").box(_WHERE)
    OwnInput(lab, "run_time").box(_WHERE)
    choosing: dict[str, Any] = {"options": list(Start), "format_func": lambda one: one.value, "filter_mode": None}
    mirror(st.selectbox, "When does a run start?", "lab start", lab.start, _set_start, _WHERE, **choosing)
    if lab.start is Start.ON_A_TIMER:
        OwnInput(lab, "timer").box(_WHERE)
    state.show_problem(_WHERE)
    st.caption("\n\n".join(map(literal, words.facts(lab))))
    change_button()
    with st.expander("Repeats and urgent samples", expanded=bool(lab.repeat_share or lab.urgent_share)):
        for name in ("repeat_share", "urgent_share"):
            OwnInput(lab, name).box("more lab")
        state.show_problem("more lab")
