"""How is my clinic doing, and what should I change?"""

import streamlit as st

from hospital_queue.dashboard import parts, state
from hospital_queue.dashboard.navigation import VIEWS
from hospital_queue.planning.sweeps import active_inputs
from hospital_queue.report import answers, charts_curves, sentences, tables, words

scenario = state.scenario()
now, unit = parts.current(), scenario.unit

parts.lead(sentences.verdict(scenario, now))
with st.container():
    parts.estimate_note(now)
    notes = {"load": f"stations {words.measured('utilization', now, unit)} busy"}
    leaving = ["p_leave"] if scenario.clinic.patience else []
    parts.cards(now, ["mean_wait", "wait_q90", "mean_queue", "p_block", *leaving, "load"], notes)

targets, speeds = st.columns([2, 3], border=True)
with targets:
    st.subheader("Targets", anchor=False)
    parts.target_checks(now)
    st.page_link(VIEWS / "plan.py", label="Set targets and plan stations", icon=":material/arrow_forward:")
speeds.subheader("If test speeds can change", anchor=False)

name = st.selectbox(
    "See the effect of",
    active_inputs(scenario.clinic),
    format_func=parts.title_of,
    key="overview input",
    persist_state="session",
    width=300,
)
charts = st.grid(3, min_column_width=260)
details = st.expander("Every measure", key="every measure", on_change="rerun")
if details.open:
    with details:
        parts.table(tables.measures(now, unit), "Every measure of this clinic")

with parts.explained():
    with parts.working("Drawing the curves"):
        table = answers.overview_curves(scenario.clinic, name)
    with charts:
        for measure in ("mean_queue", "mean_wait", "p_block"):
            parts.chart(charts_curves.curves(table, name, measure, None, unit, now, height=290), measure)
with speeds:
    parts.best_speeds(now)
