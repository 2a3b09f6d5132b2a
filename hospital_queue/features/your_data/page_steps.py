"""What a log says of a clinic of several steps."""

import streamlit as st

from ...display.widgets import elements
from ...display.widgets.escaping import literal
from ...records.estimating.findings import Findings
from ...scenario import Scenario
from ..set_up import page_from_a_file
from . import advice_steps, tables, words
from .page_upload import Places, in_the_sidebar, leads_to_set_up


def _use(found: Findings, scenario: Scenario) -> None:
    if not advice_steps.is_complete(found):
        if leads_to_set_up():
            untimed = [step.name for step in found.steps if step.minutes is None]
            page_from_a_file.with_steps(advice_steps.as_found(found), untimed, "arrival_rate" in found.estimates)
        st.caption(words.steps_note(found, is_complete=False))
        return
    proposed = advice_steps.proposed(scenario, found)
    notice = words.WHO_GOES_FIRST if {one.priority for one in proposed.types} == {0} else ""
    elements.apply_button(None if proposed == scenario else proposed, "estimates", label="Use these", notice=notice)
    if proposed == scenario:
        in_the_sidebar()
    else:
        st.caption(literal(words.steps_note(found, is_complete=True)))


def show(found: Findings, scenario: Scenario, places: Places) -> None:
    with places.headline:
        elements.lead(words.steps_sentence(found))
    with places.results:
        st.markdown(literal(words.demand_sentence(found)))
        with elements.working("Working out the model's waits"):
            waits = advice_steps.model_waits(scenario, found)
        elements.table(tables.steps(found.steps, waits), "The steps in the file")
        with elements.explained(), st.container(horizontal=True, vertical_alignment="center"):
            _use(found, scenario)
