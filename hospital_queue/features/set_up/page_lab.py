"""How a laboratory's samples arrive, and when its runs start."""

from typing import Any

import streamlit as st

from ...display.widgets import state
from ...display.widgets.controls import mirror, mirror_number
from ...display.widgets.typed_inputs import TypedInput
from ...scenario import lab_rules
from ...scenario.lab_rules import Arrival, Start
from . import page_timed_lab


def _set_deliveries(count: float | None) -> None:
    state.edit(lab_rules.delivered(state.one_step(), count), "deliveries")


def _set_arrival(arrival: Arrival) -> None:
    _set_deliveries(lab_rules.USUAL_DELIVERIES if arrival is Arrival.DELIVERED else None)


def _set_start(start: Start) -> None:
    state.edit(lab_rules.starting(state.one_step(), start), "start")


def ask() -> set[str]:
    """Returns the inputs that these two questions have settled."""
    scenario = state.one_step()
    clinic, arrival, start = scenario.clinic, lab_rules.arrival_of(scenario.clinic), lab_rules.start_of(scenario.clinic)
    choosing: dict[str, Any] = {
        "format_func": lambda choice: choice.value,
        "placeholder": "Otherwise: see below",
        "filter_mode": None,
    }
    if arrival is not Arrival.SINGLY:  # real couriers are given by the clock
        mirror(
            st.selectbox, "How do samples arrive?", "arrive", arrival, _set_arrival, options=list(Arrival), **choosing
        )
    if arrival is Arrival.DELIVERED:
        count = lab_rules.deliveries_a_day(clinic.arrival_rate, clinic.group_size, scenario.unit)
        evenly = "At even intervals, round the clock."
        mirror_number("Deliveries a day", "deliveries", count, _set_deliveries, "arrive", format="%.4g", help=evenly)
    state.show_problem("arrive")
    mirror(st.selectbox, "When does a run start?", "start", start, _set_start, options=list(Start), **choosing)
    if start is Start.ON_A_TIMER:
        TypedInput("clinic", "max_hold").box("start")
    state.show_problem("start")
    page_timed_lab.change_button()
    return ({"group_size", "arrival_cv"} if arrival else set()) | ({"min_batch", "max_hold"} if start else set())
