"""When does the queue build, and who should be on?"""

import streamlit as st

from hospital_queue.answers import day_answers
from hospital_queue.dashboard import day_inputs, elements, rota_tab, state
from hospital_queue.model.day_result import totals_of
from hospital_queue.presentation import day_tables
from hospital_queue.presentation.charts import day_charts
from hospital_queue.presentation.text import day_sentences

ANSWER_HEIGHT = 290  # pixels

scenario = state.scenario()
# While the table is open the answer keeps one height, so that a longer sentence cannot move the cell being edited.
editing_now = st.session_state.get("day tab") == "Edit the day"
answer = st.container(height=ANSWER_HEIGHT if editing_now else "content", border=False)
day_inputs.controls()
charts, editing, rostering = st.tabs(["Through the day", "Edit the day", "Rota"], key="day tab", on_change="rerun")
if editing.open:
    with editing:
        day_inputs.table()

with answer:
    with elements.working("Following the day"):
        day = day_answers.day(scenario)
    totals = totals_of(day)
    elements.lead(day_sentences.day_sentence(scenario, day))
    names = ["tested", "lost", "mean_wait", "p_within", "p_turnaround", *([] if scenario.day.repeats else ["overtime"])]
    elements.cards(totals, names)
    own_table = "This day has its own table, so it does not follow the sidebar's demand and stations."
    made = "This day spreads the sidebar's demand by the shape below."
    differs = day_sentences.why_it_differs(scenario, day, elements.current())
    st.caption(f"{made if scenario.day.periods is None else own_table} {differs}")
    if state.history() and state.history()[-1].before.day.shifts and not scenario.day.shifts:
        st.info("Your rota no longer applies. Undo brings it back, or ask for a new one.", icon=":material/info:")
    elements.estimate_note(totals)

if charts.open:
    with charts:
        elements.chart(day_charts.queue(scenario, day), "day queue")
        with st.grid(3, min_column_width=260):
            for name in ("mean_wait", "p_block", "utilization"):
                elements.chart(day_charts.measure(scenario, day, name), f"day {name}")
        with st.expander("Each period"):
            st.dataframe(day_tables.periods(scenario, day), hide_index=True, alt="Results for each period")
            elements.csv_button(day_tables.period_numbers(scenario, day), "day")
if rostering.open:
    with rostering:
        rota_tab.show(scenario, day)
