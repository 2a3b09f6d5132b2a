"""What a file says of a waiting list."""

import streamlit as st

from ...display.widgets import elements
from ...records.estimating.findings import ListFound
from ...scenario import ReferralList, Scenario
from ...scenario.referral_list import ListSource
from ..set_up import page_from_a_file
from ..waiting_list.words import target
from ..waiting_list.words_past import disagreement
from . import advice_list, tables, words
from .page_upload import Places, in_the_sidebar, leads_to_set_up


def _what_is_assumed(proposed: ReferralList) -> str:
    assumed = f"This assumes {target(proposed)}, and none missed."
    return f"This is a new list. No target or missed appointments were read from the file. {assumed}"


def _own_list(found: ListFound, scenario: Scenario, source: ListSource, key: str) -> ReferralList | None:
    """Return the list in the sidebar, if the user agrees that the file is of that one."""
    if (own := advice_list.own_list(scenario)) is None:
        return None
    guess = advice_list.seems_the_same(own, found, source)
    explanation = "That keeps your targets, and whatever else the file cannot tell. Turn it off for another service."
    is_theirs = st.toggle("Use it to update the list in the sidebar", guess, f"{key} {source} {guess}", explanation)
    return own if is_theirs else None


def _use(found: ListFound, scenario: Scenario, own: ReferralList | None, source: ListSource) -> None:
    proposed = advice_list.proposed(own, found, source)
    if proposed is None and leads_to_set_up():
        page_from_a_file.with_a_list(advice_list.inputs(found, source))
    if proposed:
        notice = "" if own else _what_is_assumed(proposed)
        elements.apply_button(None if proposed == scenario else proposed, "estimates", label="Use these", notice=notice)
    if proposed == scenario:
        in_the_sidebar()
    else:
        st.caption(words.list_note(found, proposed, own))


def show(found: ListFound, scenario: Scenario, source: ListSource, places: Places) -> None:
    with places.headline:
        elements.lead(words.list_sentence(found))
    with places.results:
        if warning := disagreement(found.last_year):
            st.warning(warning)
        elements.table(tables.waiting_list(found), "Estimates from the file")
        own = _own_list(found, scenario, source, places.key)
        with elements.explained(), st.container(horizontal=True, vertical_alignment="center"):
            _use(found, scenario, own, source)
