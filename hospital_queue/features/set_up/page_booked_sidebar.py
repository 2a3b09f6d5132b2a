"""A booked clinic's other staff, types, breaks and further steps, on every page."""

from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from ...display.widgets import elements, state
from ...display.widgets.controls import mirror_number
from ...display.widgets.escaping import literal
from ...display.words.amounts import joined
from ...model.errors import Refused
from ...model.pathway.definition import MAX_COUNT
from ...scenario import OneStep
from ...scenario.diaries import clock_of, diary_of
from ...scenario.session import noun_of
from ..appointments.words import pattern_text, session_facts
from . import page_session
from .page_questions import show_problems
from .typed_session import SessionReading, TypedSession

_TITLE = "Types, breaks and steps"


@dataclass
class _Changing:
    typed: TypedSession = field(default_factory=TypedSession)


def _set_count(name: str, count: int) -> None:
    if not 1 <= count <= MAX_COUNT:
        raise Refused(f"the number of {noun_of(name).many} must be from 1 to {MAX_COUNT}; got {count:,}")
    state.edit(state.one_step().with_counts({name: count}), f"count of {name}")


def _slots(scenario: OneStep) -> list[str]:
    """By the clock, since laying a diary out again can change its times in their last digits."""
    return [clock_of(scenario, time) for time in diary_of(scenario).times]


def _use(reading: SessionReading) -> None:
    before = state.one_step()
    state.apply(new := reading.applied_to(before), "session")
    if _slots(new) != _slots(before):
        text = f"The diary is now {pattern_text(new, literal)}. If you book otherwise, change it on Appointments."
        state.tell(text)


@st.dialog(_TITLE, width="large")
def _change_the_session() -> None:
    typed = state.own(_Changing).typed
    page_session.ask_who(typed)
    page_session.ask_for_types(typed, needs_counts=True)
    st.markdown("**Breaks**")
    page_session.ask_for_breaks(typed)
    st.markdown("**Further steps**")
    page_session.ask_for_further_steps(typed)
    if st.button("Use these", type=elements.emphasis(), icon=":material/check:"):
        if (reading := SessionReading(typed, needs_counts=True)).problems:
            show_problems(reading.problems)
            return
        with elements.explained():
            _use(reading)
            st.rerun()


def ask() -> None:
    scenario = state.one_step()
    for name in scenario.session.others:
        key, setter = f"count of {name}", partial(_set_count, name)
        mirror_number(noun_of(name).many.capitalize(), key, scenario.counts[name], setter, key, step=1, format="%d")
        state.show_problem(key)
    if facts := session_facts(scenario, literal):
        st.caption(joined(*facts))
    if st.button(_TITLE, icon=":material/table_rows:"):
        state.own(_Changing).typed = TypedSession.of(scenario)
        _change_the_session()
