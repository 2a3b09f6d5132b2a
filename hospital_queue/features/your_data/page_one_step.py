"""What a file says of the paper's kind of clinic."""

import streamlit as st

from ...display.charts import curve_charts
from ...display.widgets import elements, state
from ...model.clinic import Clinic
from ...records.estimating.findings import Findings
from ...records.estimating.fit import with_pattern
from ...scenario import HOURS, OneStep, Unbooked
from ...scenario.check import DIFFERS, MATCHES, DataCheck
from ...scenario.stored import opened
from . import advice, tables
from .advice_check import as_a_check
from .fit_check import check_against
from .page_upload import Places, Upload, in_the_sidebar
from .words import LOOKS_BOOKED, applying_note, book_sentence, findings_sentence, fit_sentence, pattern_sentence


def show(file: Upload, found: Findings, scenario: OneStep, places: Places) -> None:
    clinic = advice.clinic(scenario, found)
    with places.headline:
        elements.lead(findings_sentence(found, file.synthetic, scenario.words))
    if found.pattern and isinstance(scenario, Unbooked):
        offer = f"{pattern_sentence(found)} Use that too."
        if places.results.toggle(offer, value=True, key=f"{places.key} pattern"):
            clinic = with_pattern(clinic, found)
    check = _fit(file, found, clinic, scenario)
    with places.results:
        elements.table(tables.estimates(found, scenario.words), "Estimates from the file")
        proposed = advice.proposed(scenario, found, clinic, check, file.synthetic)
        if found.book:
            proposed = advice.from_book(proposed, found.book)
            st.info(book_sentence(found.book), icon=":material/event:")
        elif found.looks_booked and isinstance(scenario, Unbooked):
            st.warning(f"{LOOKS_BOOKED} Choose “Booked clinic” under Set up.")
        with st.container(horizontal=True, vertical_alignment="center"):
            _use(found, proposed, scenario)


def _use(found: Findings, proposed: OneStep, scenario: OneStep) -> None:
    is_in_use = (new := opened(proposed)) == state.scenario()
    elements.apply_button(None if is_in_use else new, "estimates", label="Use these")
    if is_in_use:
        in_the_sidebar()
    else:
        st.caption(applying_note(scenario, proposed, found))


def _fit(file: Upload, found: Findings, clinic: Clinic, scenario: OneStep) -> DataCheck | None:
    """Show the long-run wait beside the file's, and return the verdict, if there can be one."""
    if found.book or not isinstance(scenario, Unbooked):
        return None
    with elements.explained():
        with elements.working("Checking the model against the file"):
            check = file.worked_out(check_against, found, clinic, scenario.unit)
        st.subheader("Does the model fit?" if check.curve is not None else "The predicted wait", anchor=False)
        st.markdown(fit_sentence(check, scenario.unit))
        if check.curve is not None and check.observed is not None:
            names, hours = {"Observed": "observed", "Predicted": "predicted"}, HOURS[scenario.unit]
            elements.chart(curve_charts.wait_shares(check.curve, names, scenario.words), "fit")
            return as_a_check(
                MATCHES if check.fits else DIFFERS, hours * check.observed, hours * check.predicted, found
            )
    return None
