"""What are my clinic's numbers?"""

import streamlit as st

from ...display.widgets import elements
from ...display.widgets.escaping import literal
from ...display.words.amounts import joined
from ...display.words.refusals import plain
from ...model.clinic import Clinic
from ...model.errors import Refused
from ...records.estimating.findings import Findings
from ...records.estimating.reading import Ask, Reading
from ...scenario import OneStep, PaperClinic, ReferralList, Scenario
from ..waiting_list import page as list_page
from . import advice, advice_list, advice_service, page_list, page_one_step, page_reading, page_service, page_upload
from .page_upload import Places, Upload
from .words_reading import pooled_sentence, row_sentence

_LAYOUTS = """Take your numbers from a spreadsheet that you already have. It may have a row for each:
- **visit**, **step** or **event**, with its times;
- **stay** in a bed, with its dates;
- **referral**, with the date on which it was seen, if it has been;
- **hour**, **day** or **month**, with its totals, or **pool**, with its positives."""


def _sheet(file: Upload) -> str:
    """Let the user choose one, and return a key that is new for each file and sheet."""
    table = file.table()
    if len(table.sheets) > 1:
        shown = table.sheets.index(table.sheet or "")
        with elements.explained():
            table = file.table(elements.menu("Sheet", table.sheets, str, f"{file.key} sheet", index=shown, width=320))
    return f"{file.key} {table.sheet}"


def _estimated(file: Upload, reading: Reading, asked: set[str]) -> Findings | Refused:
    """The page starts again if the file has raised a new question, or if one turns out not to matter."""
    with elements.working("Estimating"):
        found = file.findings(reading)
    if any_answer_will_do := bool(reading.question) and not isinstance(found, Refused):
        file.choose(0)
    if file.asked != asked or any_answer_will_do:
        st.rerun()
    return found


def _refusal(file: Upload, refusal: Refused, scenario: Scenario, key: str) -> None:
    text = literal(plain(refusal, scenario.words))
    if not isinstance(refusal, Ask):
        st.warning(f"{text} Nothing was changed. Check the columns.", icon=":material/info:")
        return
    st.info(text, title="One question", icon=":material/help:")
    page_reading.answer_buttons(file, refusal.options, key)


def _clinic_to_fit(found: Findings, scenario: Scenario) -> OneStep | None:
    """Return the paper's kind of clinic, if that is what the user has, or the only kind that the file fits."""
    if found.steps or found.has_stays:
        return None
    if isinstance(scenario, OneStep) and not scenario.is_made_up and isinstance(scenario.diary_model, Clinic):
        return scenario
    return PaperClinic() if advice.needs_a_clinic(found) and not any(advice_service.missing_from(found)) else None


def _findings(file: Upload, reading: Reading, found: Findings, scenario: Scenario, places: Places) -> None:
    for warning in found.warnings:
        places.results.warning(literal(warning))
    if waiting_list := advice_list.list_in(found, scenario):
        page_list.show(waiting_list, scenario, advice_list.source_of(file.name, reading.only), places)
    elif clinic := _clinic_to_fit(found, scenario):
        page_one_step.show(file, found, clinic, places)
    else:
        with elements.explained():
            page_service.show(file, found, scenario, places)
    with places.results:
        st.caption(literal(joined(f"{found.rows_used:,} rows were used.", *found.notes)))
        _skipped(found)


def _skipped(found: Findings) -> None:
    if len(found.skipped):
        with st.expander(f"Skipped rows: {len(found.skipped):,}"):
            st.dataframe(
                found.skipped.head(1000).rename(columns=str.capitalize),
                hide_index=True,
                alt="Skipped rows, with the reason for each",
            )
            elements.csv_button(found.skipped, "skipped-rows")


def show(scenario: Scenario) -> None:
    file = page_upload.choose()
    if file is None and isinstance(scenario, ReferralList):
        st.caption("It may have a row for each referral, a month's totals, or the list by weeks waited.")
        list_page.show_bands(scenario)
    elif file is None:
        st.markdown(_LAYOUTS)
    else:
        _show_file(file, scenario)


def _show_file(file: Upload, scenario: Scenario) -> None:
    """The results wait until the user has agreed with how the file is read. That then folds away."""
    with elements.working("Reading the file"):
        file.table()
    was_confirmed, asked = file.is_confirmed, set(file.asked)
    headline, pooling, results = (st.container() for _ in range(3))
    with st.expander("How the file was read") if was_confirmed else st.container(border=True):
        key = _sheet(file)
        page_reading.columns(file, key)
        reading = page_reading.details(file, key, isinstance(scenario, OneStep) and not scenario.is_made_up)
        ending = st.container()
    if file.is_confirmed != was_confirmed:
        st.rerun()
    found = _estimated(file, reading, asked)
    with headline:
        if not was_confirmed:
            elements.lead("Is this right?")
            period = "" if isinstance(found, Refused) else found.period
            st.markdown(literal(row_sentence(reading, period)) + " Check what each column is taken for.")
        if isinstance(found, Refused):
            _refusal(file, found, scenario, key)
    if added_up := pooled_sentence(file.pooled(reading)):
        pooling.info(literal(added_up), icon=":material/merge:")
    if isinstance(found, Refused):
        return
    if was_confirmed:
        _findings(file, reading, found, scenario, Places(headline, results, key))
    else:
        ending.button("Yes, show the results", type=elements.emphasis(), icon=":material/check:", on_click=file.confirm)
