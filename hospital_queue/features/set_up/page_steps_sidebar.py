"""A clinic of several steps, on every page."""

from dataclasses import dataclass, field, replace
from functools import partial

import streamlit as st

from ...display.widgets import elements, state
from ...display.widgets.controls import mirror_number
from ...display.widgets.escaping import literal
from ...display.words.amounts import number
from ...model.errors import Refused
from ...model.pathway.definition import MAX_COUNT
from ...scenario import HOURS, SeveralSteps
from ...scenario.resources import Resource
from ...scenario.units import tidied
from ..pathway.words import hours
from ..service.advice import enough
from ..service.wording import capital, noun
from . import page_steps
from .page_questions import show_problems
from .page_sidebar import ways_to_start
from .typed_steps import Reading, TypedSteps

_COUNTS_IN_SIGHT = 6


@dataclass
class _Changing:
    typed: TypedSteps = field(default_factory=TypedSteps)


def _set_demand(per_hour: float) -> None:
    now = state.several_steps()
    if per_hour <= 0:
        raise Refused("the number of patients must be above 0")
    state.edit(replace(now, arrival_rate=tidied(per_hour * HOURS[now.unit])), "demand")


def _set_count(name: str, count: int) -> None:
    if not 1 <= count <= MAX_COUNT:
        raise Refused(f"the number of {noun(name).many} must be from 1 to {MAX_COUNT}; got {count:,}")
    one = state.several_steps().resource(name)
    if one.by_hour and min(filter(None, one.by_hour)) <= one.count - count:
        raise Refused("that would leave an hour with nobody, so change the hours on The day instead")
    state.edit(state.several_steps().with_counts({name: count}), f"count of {name}")


def _count(one: Resource) -> None:
    label = capital(noun(one.name).many) + (", at the most" if one.by_hour or one.shifts else "")
    setter, whole = partial(_set_count, one.name), {"step": 1, "format": "%d"}
    mirror_number(literal(label), f"count of {one.name}", one.count, setter, f"count of {one.name}", **whole)
    state.show_problem(f"count of {one.name}")
    if one.shifts:
        st.caption("They are on a rota: see The day. Changing this number ends it.")
    elif one.by_hour:
        st.caption("They vary by the hour: see The day.")


def _use(reading: Reading) -> None:
    before = state.several_steps()
    new = reading.applied_to(before)
    with elements.working("Finding how many you need"):
        state.apply(enough(new, reading.unknown).scenario if reading.unknown else new, "steps")
    if len(new.targets) < len(before.targets):
        state.tell("A target was removed with its step or type of patient.")


@st.dialog("What happens to a patient?", width="large")
def _change_steps() -> None:
    typed = state.own(_Changing).typed
    page_steps.show(typed)
    if st.button("Use these steps", type=elements.emphasis(), icon=":material/check:"):
        if (reading := Reading(typed)).problems:
            show_problems(reading.problems)
            return
        with elements.explained():
            _use(reading)
            st.rerun()


def show(scenario: SeveralSteps) -> None:
    ways_to_start()
    mirror_number(
        "Patients an hour", "demand", tidied(scenario.arrival_rate / HOURS[scenario.unit]), _set_demand, "demand"
    )
    state.show_problem("demand")
    st.caption(f"{number(scenario.daily_people)} a day, {hours(scenario)}. Set the hours, or a rush, on The day.")
    for one in scenario.resources[:_COUNTS_IN_SIGHT]:
        _count(one)
    if others := scenario.resources[_COUNTS_IN_SIGHT:]:
        with st.expander(f"{len(others)} more"):
            for one in others:
                _count(one)
    if st.button(
        "Change the steps", icon=":material/table_rows:", help="Their times and routes, and types of patient."
    ):
        state.own(_Changing).typed = TypedSteps.of(scenario)
        _change_steps()
