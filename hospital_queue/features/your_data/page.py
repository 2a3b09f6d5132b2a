"""What are my clinic's numbers?"""

import streamlit as st

from ...display.widgets import elements
from ...display.widgets.escaping import literal
from ...display.words.amounts import joined
from ...display.words.refusals import plain
from ...model.errors import Refused
from ...records.estimating.findings import Findings
from ...records.estimating.reading import Ask, Reading
from ...scenario import ReferralList, Scenario
from ..waiting_list import page as list_page
from . import advice_list, page_list, page_one_step, page_reading, page_steps, page_upload
from .page_upload import Places, Upload
from .words_reading import reading_sentence, unused_sentence

_LAYOUTS = """Take your numbers from a spreadsheet that you already have. It may have a row for each:
- **visit**, **step** or **event**, with its times;
- **referral**, with the date on which it was seen, if it has been;
- **hour**, **day** or **month**, with its totals, or **pool**, with its positives."""


def _read(file: Upload) -> str:
    """Returns a key that is new for each file and sheet."""
    with elements.working("Reading the file"):
        table = file.table()
        if len(table.sheets) > 1:
            shown = table.sheets.index(table.sheet or "")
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
        st.warning(f"{text} Nothing was changed. Check the columns below.", icon=":material/info:")
        return
    st.info(text, title="One question", icon=":material/help:")
    page_reading.answer_buttons(file, refusal.options, key)


def _findings(file: Upload, reading: Reading, found: Findings, scenario: Scenario, places: Places) -> None:
    for warning in found.warnings:
        places.results.warning(literal(warning))
    if found.steps:
        page_steps.show(found, scenario, places)
    elif waiting_list := advice_list.list_in(found, scenario):
        if file.choices() and not reading.only:
            places.results.caption("All rows are taken as one list. If they do not share slots, choose one above.")
        page_list.show(waiting_list, scenario, advice_list.source_of(file.name, reading.only), places)
    else:
        page_one_step.show(file, found, scenario, places)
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
    key, asked = _read(file), set(file.asked)
    headline, as_read, questions, results = (st.container() for _ in range(4))
    with questions:
        reading = page_reading.details(file, key)
    found = _estimated(file, reading, asked)
    as_read.markdown(
        literal(reading_sentence(reading, file.table(), "" if isinstance(found, Refused) else found.period))
    )
    st.subheader("How the file was read", anchor=False)
    st.caption(literal(unused_sentence(reading, file.table())))
    page_reading.columns(file, key)
    if isinstance(found, Refused):
        with headline:
            _refusal(file, found, scenario, key)
    else:
        _findings(file, reading, found, scenario, Places(headline, results, key))
