"""What are my clinic's numbers?"""

import calendar
from dataclasses import replace

import streamlit as st

from hospital_queue.dashboard import parts, reading_inputs, state, upload
from hospital_queue.dashboard.text import literal
from hospital_queue.model.errors import Refused
from hospital_queue.records.demand import typical_day
from hospital_queue.records.fit import fitted_clinic
from hospital_queue.records.guess import Ask
from hospital_queue.report import charts_curves, charts_day, data_words, tables, words
from hospital_queue.scenario import HOURS

scenario, file = state.scenario(), upload.choose()
if file is None:
    st.markdown(
        "Set up the clinic from a spreadsheet that you already have:\n"
        "- a row for each **visit**, with times of arrival and of each test;\n"
        "- a row for each **event**: a case, an activity and a time;\n"
        "- **counts** by day or hour, or positives for each pool."
    )
    st.stop()

with parts.working("Reading the file"):
    table = file.table()
    if len(table.sheets) > 1:
        table = file.table(
            st.selectbox(
                "Sheet",
                table.sheets,
                table.sheets.index(table.sheet or ""),
                key=f"{file.key} sheet",
                persist_state="session",
                width=320,
            )
        )
headline, key, asked = st.container(), f"{file.key} {table.sheet}", set(file.asked)
with st.expander("Correct how the file is read"):
    reading = reading_inputs.columns(file, key)
reading = reading_inputs.details(reading, asked, key)
with parts.working("Estimating"):
    found = file.findings(reading)
if file.asked != asked:
    st.rerun()
if isinstance(found, Refused):
    ending = "Please choose below." if isinstance(found, Ask) else "Your clinic is unchanged."
    headline.warning(f"{literal(words.sentence(str(found)))} {ending}", icon=":material/help:")
    st.stop()

clinic = fitted_clinic(scenario.clinic, found, HOURS[scenario.unit])
with headline:
    parts.lead(data_words.findings_sentence(found, file.synthetic))
    st.caption(literal(data_words.reading_sentence(reading)))
for warning in found.warnings:
    st.warning(literal(warning))
parts.table(tables.estimates(found), "Estimates from the file")
with st.container(horizontal=True, vertical_alignment="center"):
    st.button(
        "Use these",
        type=parts.emphasis(),
        icon=":material/check:",
        disabled=clinic == scenario.clinic,
        on_click=state.change,
        kwargs={"clinic": clinic},
    )
    st.caption(
        "The sidebar has these values."
        if clinic == scenario.clinic
        else data_words.applying_note(scenario.clinic, clinic, found)
    )
if len(found.skipped):
    with st.expander(f"Skipped rows: {len(found.skipped):,}"):
        st.dataframe(
            found.skipped.head(1000).rename(columns=str.capitalize),
            hide_index=True,
            alt="Skipped rows, with the reason for each",
        )
        parts.csv_button(found.skipped, "skipped-rows")

with parts.explained():
    with parts.working("Checking the model against the file"):
        check = file.check(found, clinic, scenario.unit)
    st.subheader("Does the model fit?" if check.curve is not None else "The predicted wait", anchor=False)
    st.markdown(data_words.fit_sentence(check, scenario.unit))
    if check.curve is not None:
        parts.chart(
            charts_curves.wait_shares(check.curve, {"Observed": "observed", "Predicted": "predicted"}, scenario.unit),
            "fit",
        )

by_date, by_hour = (
    st.columns(2) if found.daily is not None and found.profile is not None else (st.container(), st.container())
)
if found.daily is not None:
    with by_date:
        parts.chart(charts_day.demand_by_date(found.daily), "by date")
if found.profile is not None:
    with by_hour:
        drawing, weekdays = st.container(), sorted(set(found.profile["weekday"].astype(int)) - {-1})
        with st.container(horizontal=True, vertical_alignment="bottom"):
            weekday = st.selectbox(
                "Pattern of",
                [None, *weekdays],
                format_func=lambda day: "Every day" if day is None else calendar.day_name[day],
                key=f"{key} weekday",
                width=160,
            )
            opens, rates = typical_day(found.profile, weekday)
            plan = replace(scenario, clinic=clinic).hourly_day(opens, rates)
            st.button("Use for The day", disabled=plan == scenario.day, on_click=state.change, kwargs={"day": plan})
        with drawing:
            parts.chart(charts_day.demand_by_hour(opens, rates), "by hour")
st.caption(literal(" ".join([f"{found.rows_used:,} rows were used.", *found.notes])))
