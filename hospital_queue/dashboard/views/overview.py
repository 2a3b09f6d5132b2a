"""How is my clinic doing, and what should I change?"""

import streamlit as st

from hospital_queue.answers import clinic_answers
from hospital_queue.dashboard import elements, state
from hospital_queue.dashboard.navigation import VIEWS
from hospital_queue.planning.sweeps import active_inputs
from hospital_queue.presentation import tables
from hospital_queue.presentation.charts import curve_charts
from hospital_queue.presentation.text import amounts, clinic_sentences

scenario = state.scenario()
now, unit = elements.current(), scenario.unit

elements.lead(clinic_sentences.verdict(scenario, now))
with st.container():
    elements.estimate_note(now)
    notes = {"load": f"stations {amounts.measured('utilization', now, unit)} busy"}
    leaving = ["p_leave"] if scenario.clinic.patience else []
    elements.cards(now, ["mean_wait", "wait_q90", "mean_queue", "p_block", *leaving, "load"], notes)

targets, speeds = st.columns([2, 3], border=True)
with targets:
    st.subheader("Targets", anchor=False)
    elements.target_checks(now)
    st.page_link(VIEWS / "plan.py", label="Set targets and plan stations", icon=":material/arrow_forward:")
speeds.subheader("If test speeds can change", anchor=False)

name = st.selectbox(
    "See the effect of",
    active_inputs(scenario.clinic),
    format_func=elements.title_of,
    key="overview input",
    persist_state="session",
    width=300,
)
charts = st.grid(3, min_column_width=260)
details = st.expander("Every measure", key="every measure", on_change="rerun")
if details.open:
    with details:
        elements.table(tables.measures(now, unit), "Every measure of this clinic")

with elements.explained():
    with elements.working("Drawing the curves"):
        table = clinic_answers.overview_curves(scenario.clinic, name)
    with charts:
        for measure in ("mean_queue", "mean_wait", "p_block"):
            elements.chart(curve_charts.curves(table, name, measure, None, unit, now, height=290), measure)
with speeds:
    elements.best_speeds(now)
