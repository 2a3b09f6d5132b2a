"""When does the queue build, and who should be on?"""

import streamlit as st

from ...display.widgets import elements, state
from ...display.words.amounts import joined
from ...model.day_result import totals_of
from ...scenario import OneStep
from ..performance import page as performance_page
from . import advice, charts, page_inputs, page_rota, tables
from .words import day_sentence, origin, why_it_differs

ANSWER_HEIGHT = 290  # pixels


def _just_lost_its_rota(scenario: OneStep) -> bool:
    history = state.visit().history
    before = history[-1].before if history else None
    return isinstance(before, OneStep) and bool(before.day.shifts) and not scenario.day.shifts


def show(scenario: OneStep) -> None:
    # While the table is open the answer keeps one height, so that a longer sentence cannot move the cell being edited.
    editing_now = st.session_state.get("day tab") == "Edit the day"
    answer = st.container(height=ANSWER_HEIGHT if editing_now else "content", border=False)
    page_inputs.controls()
    through, editing, rostering = st.tabs(["Through the day", "Edit the day", "Rota"], key="day tab", on_change="rerun")
    if editing.open:
        with editing:
            page_inputs.table()

    with answer:
        with elements.working("Following the day"):
            day = advice.day(scenario)
        totals = totals_of(day)
        elements.lead(day_sentence(scenario, day))
        elements.cards(totals, tables.cards(scenario))
        fixed = "" if scenario.day.periods is None else "It does not follow the sidebar's."
        differs = why_it_differs(scenario, day, performance_page.current(scenario))
        st.caption(joined(origin(scenario), fixed, differs))
        if _just_lost_its_rota(scenario):
            st.info("Your rota no longer applies. Undo brings it back, or ask for a new one.", icon=":material/info:")
        elements.estimate_caption(totals)

    if through.open:
        with through:
            for name, drawn in charts.missed_targets(scenario, day).items():
                elements.chart(drawn, f"day target {name}")
            elements.chart(charts.queue(scenario, day), "day queue")
            with st.grid(3, min_column_width=260):
                for name in ("mean_wait", "p_block", "utilization"):
                    elements.chart(charts.measure(scenario, day, name), f"day {name}")
            with st.expander("Each period"):
                st.dataframe(tables.periods(scenario, day), hide_index=True, alt="Results for each period")
                elements.csv_button(tables.period_numbers(scenario, day), "day")
    if rostering.open:
        with rostering:
            page_rota.show(scenario, day)
