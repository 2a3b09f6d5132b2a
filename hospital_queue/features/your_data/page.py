"""What are my clinic's numbers?"""

import calendar
from dataclasses import replace

import streamlit as st

from ...display.charts import curve_charts
from ...display.widgets import elements, state
from ...display.widgets.escaping import literal
from ...display.words.refusals import plain
from ...model.clinic import Clinic
from ...model.errors import Refused
from ...records.estimating.demand import typical_day
from ...records.estimating.findings import Findings
from ...records.estimating.fit import with_pattern
from ...records.estimating.reading import Ask
from ...scenario import Laboratory, OneStep, Unbooked, WalkInClinic
from ...scenario.set_up import from_book
from . import advice, charts, page_reading, page_upload, tables
from .words import (
    LOOKS_BOOKED,
    applying_note,
    book_sentence,
    findings_sentence,
    fit_sentence,
    pattern_sentence,
    reading_sentence,
    still_needed,
)


def _arrives_at_random(scenario: OneStep, found: Findings) -> bool:
    return isinstance(scenario, Unbooked) and not found.book


def show(scenario: OneStep) -> None:
    file = page_upload.choose()
    if file is None:
        st.markdown(
            "Take your numbers from a spreadsheet that you already have:\n"
            "- a row for each **visit**, with times of arrival and of each test;\n"
            "- a row for each **event**: a case, an activity and a time;\n"
            "- **counts** by day or hour, or positives for each pool."
        )
        return

    with elements.working("Reading the file"):
        table = file.table()
        if len(table.sheets) > 1:
            shown = table.sheets.index(table.sheet or "")
            table = file.table(elements.menu("Sheet", table.sheets, str, f"{file.key} sheet", index=shown, width=320))
    key, asked = f"{file.key} {table.sheet}", set(file.asked)
    headline, questions, results = st.container(), st.container(), st.container()
    with questions:
        reading = page_reading.details(file, key)
    with elements.working("Estimating"):
        found = file.findings(reading)
    if reading.question and not isinstance(found, Refused):  # its answers all give the same, so any will do
        file.choose(0)
    if file.asked != asked or (reading.question and not isinstance(found, Refused)):
        st.rerun()
    st.subheader("How the file was read", anchor=False)
    st.caption(literal(reading_sentence(reading, table.columns)))
    page_reading.columns(file, key)
    if isinstance(found, Refused):
        with headline:
            show_refusal(file, found, scenario, key)
        return

    clinic = advice.clinic(scenario, found)
    with headline:
        elements.lead(findings_sentence(found, file.synthetic))
    if found.pattern and isinstance(scenario, Unbooked):
        offer = f"{pattern_sentence(found)} Use that too."
        if results.toggle(offer, value=True, key=f"{key} pattern"):
            clinic = with_pattern(clinic, found)
    fits = show_fit(file, found, clinic, scenario)
    with results:
        show_estimates(file, found, clinic, fits, scenario)
    show_demand(found, clinic, scenario, key)
    st.caption(literal(" ".join([f"{found.rows_used:,} rows were used.", *found.notes])))


def show_refusal(file: page_upload.Upload, refusal: Refused, scenario: OneStep, key: str) -> None:
    text = literal(plain(refusal, scenario.words))
    if not isinstance(refusal, Ask):
        st.warning(f"{text} Nothing was changed. Check the columns below.", icon=":material/info:")
        return
    st.info(text, title="One question", icon=":material/help:")
    page_reading.answer_buttons(file, refusal.options, key)


def ask_the_kind(scenario: OneStep, found: Findings, clinic: Clinic, key: str) -> type[OneStep]:
    likeliest = advice.likeliest_kind(scenario, found, clinic)
    if likeliest is type(scenario) or found.book:
        return likeliest
    kinds = {model.kind.label: model for model in (WalkInClinic, Laboratory)}
    return kinds[elements.choice("What do you run?", list(kinds), f"{key} kind", default=likeliest.kind.label)]


def show_estimates(
    file: page_upload.Upload, found: Findings, clinic: Clinic, fits: bool | None, scenario: OneStep
) -> None:
    for warning in found.warnings:
        st.warning(literal(warning))
    elements.table(tables.estimates(found, scenario.words), "Estimates from the file")
    kind = ask_the_kind(scenario, found, clinic, file.key)
    proposed = advice.proposed(scenario, found, clinic, kind, fits, file.synthetic)
    if found.book:
        proposed = from_book(proposed, found.book)
        st.info(book_sentence(found.book), icon=":material/event:")
    elif found.looks_booked and isinstance(scenario, Unbooked):
        st.warning(f"{LOOKS_BOOKED} Choose “Booked clinic” under Set up.")
    in_use = (proposed.kind, proposed.clinic, proposed.diary) == (scenario.kind, scenario.clinic, scenario.diary)
    with st.container(horizontal=True, vertical_alignment="center"):
        elements.apply_button(None if in_use else proposed, "estimates", label="Use these")
        st.caption("The sidebar has these values." if in_use else applying_note(scenario, proposed, found))
    if len(found.skipped):
        with st.expander(f"Skipped rows: {len(found.skipped):,}"):
            st.dataframe(
                found.skipped.head(1000).rename(columns=str.capitalize),
                hide_index=True,
                alt="Skipped rows, with the reason for each",
            )
            elements.csv_button(found.skipped, "skipped-rows")


def show_fit(file: page_upload.Upload, found: Findings, clinic: Clinic, scenario: OneStep) -> bool | None:
    """Returns whether the model fits, if that could be told."""
    if not _arrives_at_random(scenario, found):
        return None  # the check is of random arrivals
    if scenario.is_made_up and (missing := still_needed(found, scenario.words)):
        st.markdown(missing)
        return None
    with elements.explained():
        with elements.working("Checking the model against the file"):
            check = file.check(found, clinic, scenario.unit)
        st.subheader("Does the model fit?" if check.curve is not None else "The predicted wait", anchor=False)
        st.markdown(fit_sentence(check, scenario.unit))
        if check.curve is not None:
            elements.chart(
                curve_charts.wait_shares(
                    check.curve, {"Observed": "observed", "Predicted": "predicted"}, scenario.words
                ),
                "fit",
            )
        return check.fits
    return None


def show_demand(found: Findings, clinic: Clinic, scenario: OneStep, key: str) -> None:
    by_date, by_hour = (
        st.columns(2) if found.daily is not None and found.profile is not None else (st.container(), st.container())
    )
    if found.daily is not None:
        with by_date:
            elements.chart(charts.demand_by_date(found.daily), "by date")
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
                typical = typical_day(found.profile, weekday)
                as_table = typical._replace(flat=typical.flat and weekday is None)  # a weekday has its own average
                plan = replace(scenario, clinic=clinic).hourly_day(*as_table)
                if _arrives_at_random(scenario, found):
                    use = state.after_edits(lambda: state.change(day=plan))
                    st.button("Use for The day", disabled=plan == scenario.day, on_click=use)
            with drawing:
                elements.chart(charts.demand_by_hour(typical.opens, typical.per_hour), "by hour")
