"""When does the queue build, and who should be on?"""

from dataclasses import replace

import streamlit as st

from hospital_queue.dashboard import day_inputs, parts, state, target_inputs
from hospital_queue.report import answers, charts_day, day_words, tables

scenario = state.scenario()
answer = st.container()
day_inputs.controls()
charts, editing, rostering = st.tabs(["Through the day", "Edit the day", "Roster"], key="day tab", on_change="rerun")
if editing.open:
    with editing:
        day_inputs.table()

with answer:
    with parts.working("Following the day"):
        day = answers.day(scenario)
    totals = day_words.day_row(day)
    parts.lead(day_words.day_sentence(scenario, day))
    if scenario.day.periods is not None:
        st.caption("This day has its own table, so it does not follow the sidebar's appointment rate and stations.")
    parts.estimate_note(totals)
    parts.cards(totals, ["tested", "lost", "mean_wait", "p_within", "overtime"])

if charts.open:
    with charts:
        parts.chart(charts_day.queue(scenario, day), "day queue")
        with st.grid(3, min_column_width=260):
            for name in ("mean_wait", "p_block", "utilization"):
                parts.chart(charts_day.measure(scenario, day, name), f"day {name}")
        with st.expander("Each period"):
            st.dataframe(tables.periods(scenario, day), hide_index=True, alt="Results for each period")
            parts.csv_button(day.periods.assign(unit=scenario.unit, exact=day.exact), "day")
if rostering.open:
    with rostering:
        st.markdown("Find few station-hours that meet these targets in every period. Breaks are kept.")
        target_inputs.show()
        if st.button("Suggest a roster", icon=":material/schedule:"):
            st.session_state["roster for"] = scenario
        if st.session_state.get("roster for") == scenario:
            with parts.working("Trying rosters"):
                proposed = replace(scenario, day=replace(scenario.day, periods=answers.roster(scenario)))
                then = answers.day(proposed)
            st.markdown(f"**{day_words.roster_sentence(scenario, proposed, then.exact)}**")
            st.button(
                "Apply",
                key="apply roster",
                type=parts.emphasis(),
                icon=":material/check:",
                on_click=day_inputs.set_periods,
                args=(proposed.periods(),),
            )
            parts.table(
                tables.rosters({"Present": (scenario, day), "Suggested": (proposed, then)}),
                "The present roster beside the suggested one",
                index=True,
            )
            parts.chart(charts_day.rosters(scenario, {"Present": day, "Suggested": then}), "rosters")
