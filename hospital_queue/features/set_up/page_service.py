"""Set up's questions for a service, whether it is new or is being changed."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from ...display.widgets import elements, state
from ...display.widgets.escaping import literal
from ...display.words.amounts import joined
from ...model.errors import Refused
from ...scenario import Service
from ...scenario.service.nouns import noun
from ..service import advice
from ..service.editor import page_aims, page_steps, page_week
from ..service.editor.draft import Draft
from ..service.editor.page_boxes import Editor
from ..service.editor.reading import read
from ..service.editor.rows import Row
from ..service.editor.words import side_effects
from ..service.wording import any_one
from .words import counts_found


def _question(text: str) -> None:
    st.markdown(f"**{literal(text)}**")


def ask(
    draft: Draft, where: str, first_asks: tuple[Row, Collection[str]] | None = None, before: Service | None = None
) -> None:
    editor, people = Editor(draft, where), noun(draft.nouns.people.strip() or "people")
    _question(f"1. How many {people.many} come?")
    page_week.ask_how_many(editor.at("count"))
    _question("2. When are you open?")
    page_week.ask_for_hours(editor.at("hours"))
    with st.container(), suppress(Refused):  # the container is always there, so that the boxes below keep their place
        if before and (told := side_effects(before, read(draft))):
            st.info(literal(told), icon=":material/lightbulb:")
    _question("3. Is there a rush?")
    page_week.ask_when_they_come(editor.at("arrivals"))
    _question(f"4. What happens to {any_one(people.one)}?")
    page_steps.show(editor.at("steps"), first_asks)
    page_week.ask_for_breaks(editor.at("breaks"))
    _question("5. What is your target? (optional)")
    page_aims.ask_for_targets(editor.at("targets"))
    with st.expander("Prices, and your own words (optional)"):
        page_aims.ask_for_prices(editor.at("prices"))
        page_aims.ask_for_nouns(editor.at("nouns"))


def load(draft: Draft, before: Service | None) -> None:
    """Make it the visitor's service. Any count that was left empty is found first."""
    service, found = read(draft), ""
    if unknown := draft.unknown_counts:
        with elements.working("Finding how many you need"):
            enough = advice.enough(service, unknown)
        service, found = enough.scenario, counts_found(enough, unknown)
    if before is None or replace(service, name=before.name) != before:
        state.load(service)
    if told := joined(found, *draft.notes, side_effects(before, service)):
        state.tell(literal(told))
