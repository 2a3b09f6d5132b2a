"""When does the queue build, and who should be on?"""

import streamlit as st

from hospital_queue.answers import day_answers
from hospital_queue.dashboard import day_inputs, elements, state, target_inputs
from hospital_queue.model.day_result import totals_of
from hospital_queue.presentation import tables
from hospital_queue.presentation.charts import day_charts
from hospital_queue.presentation.text import day_sentences

scenario = state.scenario()
answer = st.container()
day_inputs.controls()
charts, editing, rostering = st.tabs(["Through the day", "Edit the day", "Roster"], key="day tab", on_change="rerun")
if editing.open:
    with editing:
        day_inputs.table()

with answer:
    with elements.working("Following the day"):
        day = day_answers.day(scenario)
    totals = totals_of(day)
    elements.lead(day_sentences.day_sentence(scenario, day))
    if scenario.day.periods is not None:
        st.caption("This day has its own table, so it does not follow the sidebar's demand and stations.")
    else:
        st.caption(
            "This day is made up: it starts empty, and spreads your average demand by the shape below. "
            "So it can differ from Overview, where demand is steady and never stops. If your demand has this shape, "
            "staff by this page."
        )
    elements.cards(totals, ["tested", "lost", "mean_wait", "p_within", "overtime"])
    elements.estimate_note(totals)

if charts.open:
    with charts:
        elements.chart(day_charts.queue(scenario, day), "day queue")
        with st.grid(3, min_column_width=260):
            for name in ("mean_wait", "p_block", "utilization"):
                elements.chart(day_charts.measure(scenario, day, name), f"day {name}")
        with st.expander("Each period"):
            st.dataframe(tables.periods(scenario, day), hide_index=True, alt="Results for each period")
            elements.csv_button(day.periods.assign(unit=scenario.unit, exact=day.exact), "day")
if rostering.open:
    with rostering:
        st.markdown(
            f"Find few {day_sentences.hours_label(scenario)} that meet these targets in every period. Breaks are kept."
        )
        target_inputs.show()
        if st.button("Suggest a roster", icon=":material/schedule:"):
            st.session_state["roster for"] = scenario
        if st.session_state.get("roster for") == scenario:
            with elements.working("Trying rosters"):
                suggested = day_answers.roster(scenario)
            proposed, then = suggested.scenario, suggested.day
            st.markdown(f"**{day_sentences.roster_sentence(scenario, suggested)}**")
            elements.apply_button(proposed, "roster")
            elements.table(
                tables.rosters({"Present": (scenario, day), "Suggested": (proposed, then)}),
                "The present roster beside the suggested one",
                index=True,
            )
            elements.chart(day_charts.rosters(scenario, {"Present": day, "Suggested": then}), "rosters")
