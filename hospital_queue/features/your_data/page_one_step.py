"""What a file says of a clinic of one step."""

import calendar
from dataclasses import replace

import streamlit as st

from ...display.charts import curve_charts
from ...display.widgets import elements, state
from ...display.words.amounts import joined
from ...model.clinic import Clinic
from ...records.estimating.demand import typical_day
from ...records.estimating.findings import Findings
from ...records.estimating.fit import with_pattern
from ...scenario import OneStep, PaperClinic, Scenario, Unbooked
from ...scenario.kinds import LAB, WALK_IN
from ...scenario.wording import Kind
from ..set_up import page_from_a_file
from . import advice, charts, page_upload, tables
from .advice import from_book
from .page_upload import Places, in_the_sidebar, leads_to_set_up
from .words import (
    LOOKS_BOOKED,
    TO_SET_UP,
    applying_note,
    book_sentence,
    booked_wait_sentence,
    findings_sentence,
    fit_sentence,
    pattern_sentence,
    stand_ins_notice,
    still_needed,
)


def _arrives_at_random(scenario: OneStep, found: Findings) -> bool:
    return isinstance(scenario, Unbooked) and not found.book


def show(file: page_upload.Upload, found: Findings, now: Scenario, places: Places) -> None:
    """A clinic that has several steps, or a list, gives way to one of one step."""
    scenario, key = advice.to_start_from(now), places.key
    clinic = advice.clinic(scenario, found)
    with places.headline:
        elements.lead(findings_sentence(found, file.synthetic, scenario.words))
    if found.pattern and isinstance(scenario, Unbooked):
        offer = f"{pattern_sentence(found)} Use that too."
        if places.results.toggle(offer, value=True, key=f"{key} pattern"):
            clinic = with_pattern(clinic, found)
    fits = show_fit(file, found, clinic, scenario)
    with places.results:
        show_estimates(file, found, clinic, fits, scenario)
        if found.booked_wait is not None and (wait := advice.booked_wait(now)) is not None:
            st.markdown(booked_wait_sentence(found.booked_wait, wait, now.unit))
    show_demand(found, clinic, scenario, key)


def ask_the_kind(scenario: OneStep, found: Findings, clinic: Clinic, key: str) -> Kind:
    likeliest = advice.likeliest_kind(scenario, found, clinic)
    if likeliest is scenario.kind or found.book:
        return likeliest
    kinds = {kind.label: kind for kind in (WALK_IN, LAB)}
    return kinds[elements.choice("What do you run?", list(kinds), f"{key} kind", default=likeliest.label)]


def _is_replaced(scenario: OneStep) -> bool:
    """Whether the visitor's own scenario is not one queue, so that an example stands in for it."""
    return isinstance(scenario, PaperClinic) and scenario is not state.scenario()


def show_estimates(
    file: page_upload.Upload, found: Findings, clinic: Clinic, fits: bool | None, scenario: OneStep
) -> None:
    elements.table(tables.estimates(found, scenario.words), "Estimates from the file")
    kind = ask_the_kind(scenario, found, clinic, file.key)
    proposed = advice.proposed(scenario, found, clinic, kind, fits, file.synthetic)
    if found.book:
        proposed = from_book(proposed, found.book)
        st.info(book_sentence(found.book), icon=":material/event:")
    elif found.looks_booked and isinstance(scenario, Unbooked):
        st.warning(f"{LOOKS_BOOKED} Choose “Booked clinic” under Set up.")
    with st.container(horizontal=True, vertical_alignment="center"):
        _use(found, proposed, scenario)


def _use(found: Findings, proposed: OneStep, scenario: OneStep) -> None:
    """Totals for weeks or months have nothing to add to an example, and so lead to Set up."""
    now = state.scenario()
    new = advice.to_use(now, proposed)
    if new == now or (proposed.kind, proposed.clinic, proposed.diary) == (
        scenario.kind,
        scenario.clinic,
        scenario.diary,
    ):
        elements.apply_button(None, "estimates")
        in_the_sidebar()
        return
    has_only_demand = found.period and list(found.estimates) == ["arrival_rate"]
    if scenario.is_made_up and proposed.kind.key == WALK_IN.key and has_only_demand and found.a_day:
        if leads_to_set_up():
            page_from_a_file.with_demand(found.a_day.value)
        st.caption(TO_SET_UP)
        return
    notice = stand_ins_notice(found, proposed.words) if scenario.is_made_up else ""
    elements.apply_button(new, "estimates", label="Use these", notice=notice)
    replaces = "A clinic of one step will replace yours." if _is_replaced(scenario) else ""
    st.caption(joined(replaces, applying_note(scenario, proposed, found)))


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
                if _arrives_at_random(scenario, found) and not _is_replaced(scenario):
                    new = advice.to_use(state.scenario(), replace(scenario, day=plan))
                    use = state.after_edits(state.edit, new, "day from a file")
                    st.button("Use for The day", disabled=new == state.scenario(), on_click=use)
            with drawing:
                elements.chart(charts.demand_by_hour(typical.opens, typical.per_hour), "by hour")
