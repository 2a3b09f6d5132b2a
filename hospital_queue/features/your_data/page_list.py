"""What a file says of a waiting list."""

import streamlit as st

from ...display.widgets import elements
from ...display.words.amounts import joined
from ...records.estimating.findings import ListFound
from ...scenario import ReferralList, Scenario
from ..set_up import page_from_a_file
from ..waiting_list.words import target
from . import advice_list, tables, words
from .page_upload import Places, in_the_sidebar, leads_to_set_up


def _what_is_assumed(proposed: ReferralList) -> str:
    return (
        f"No target or missed appointments were read from the file. This assumes {target(proposed)}, and none missed."
    )


def _use(found: ListFound, scenario: Scenario) -> None:
    proposed, is_their_own = advice_list.proposed(scenario, found), advice_list.is_their_own(scenario, found)
    if proposed is None and leads_to_set_up():
        page_from_a_file.with_a_list(advice_list.inputs(found))
    if proposed:
        notice = joined("" if is_their_own else _what_is_assumed(proposed), words.old_list(found, proposed))
        elements.apply_button(None if proposed == scenario else proposed, "estimates", label="Use these", notice=notice)
    if proposed == scenario:
        in_the_sidebar()
    else:
        st.caption(words.list_note(found, proposed, is_their_own))


def show(found: ListFound, scenario: Scenario, places: Places) -> None:
    with places.headline:
        elements.lead(words.list_sentence(found))
    with places.results:
        elements.table(tables.waiting_list(found), "Estimates from the file")
        with elements.explained(), st.container(horizontal=True, vertical_alignment="center"):
            _use(found, scenario)
