"""Set up's questions for a service, whether it is new or is being changed."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from ...display.widgets import elements, state
from ...display.widgets.escaping import literal
from ...display.words.amounts import joined
from ...model.errors import Refused
from ...scenario import Service
from ...scenario.service.nouns import noun
from ..service import advice
from ..service.editor import page_aims, page_bookings, page_stays, page_steps, page_week
from ..service.editor.draft import Draft
from ..service.editor.page_boxes import Editor
from ..service.editor.reading import read
from ..service.editor.rows import Row
from ..service.editor.stays import is_always_open
from ..service.editor.words import side_effects
from ..service.wording import any_one
from .words import counts_found


def _hours(editor: Editor, before: Service | None) -> None:
    page_week.ask_for_hours(editor.at("hours"))
    with st.container(), suppress(Refused):  # the container is always there, so that the boxes below keep their place
        if told := side_effects(before, read(editor.draft)):
            st.info(literal(told), icon=":material/lightbulb:")


def _steps(editor: Editor, first_asks: tuple[Row, Collection[str]] | None) -> None:
    page_steps.show(editor.at("steps"), first_asks)
    page_week.ask_for_shifts(editor.at("shifts"))
    page_week.ask_for_breaks(editor.at("breaks"))


def _walk_ins(editor: Editor) -> None:
    page_week.ask_how_many(editor.at("count"))
    if editor.draft.week.usual.count:
        page_week.ask_when_they_come(editor.at("arrivals"))


def _admissions(editor: Editor, before: Service | None) -> None:
    is_by_the_day = editor.draft.week.whole.per == "day"
    (page_stays.ask_for_admissions if is_by_the_day else page_week.ask_how_many)(editor.at("count"))
    with st.expander("Times of day"):
        if not (is_by_the_day and is_always_open(editor.draft)):
            _hours(editor, before)
        page_week.ask_when_they_come(editor.at("arrivals"))


def _stays(editor: Editor) -> None:
    page_stays.ask_for_stays(editor.at("steps"))
    if editor.draft.workers or any(row.shifts or row.breaks for row in editor.draft.resources):
        page_week.ask_for_shifts(editor.at("shifts"))
        page_week.ask_for_breaks(editor.at("breaks"))


def ask(
    draft: Draft, where: str, first_asks: tuple[Row, Collection[str]] | None = None, before: Service | None = None
) -> None:
    editor, people = Editor(draft, where), noun(draft.nouns.people.strip() or "people")
    steps = {f"What happens to {any_one(people.one)}?": partial(_steps, editor, first_asks)}
    targets = partial(page_aims.ask_for_targets, editor.at("targets"))
    questions: dict[str, Callable[[], None]]
    if draft.nouns.has_stays:
        questions = {
            f"How many {people.many} are admitted?": partial(_admissions, editor, before),
            "How long do they stay, and where?": partial(_stays, editor),
            "What is your target? (optional)": targets,
        }
    elif draft.bookings.whole.is_on:
        questions = {
            "When is the session?": partial(_hours, editor, before),
            "Who is booked?": partial(page_bookings.ask_who_is_booked, editor.at("booked")),
            "Do any come without a booking?": partial(_walk_ins, editor),
            **steps,
            "How do you book them today?": partial(page_bookings.ask_for_slots, editor.at("slots")),
            "What wait, and how much overtime, are acceptable?": targets,
        }
    else:
        questions = {
            f"How many {people.many} come?": partial(page_week.ask_how_many, editor.at("count")),
            "When are you open?": partial(_hours, editor, before),
            "Is there a rush?": partial(page_week.ask_when_they_come, editor.at("arrivals")),
            **steps,
            "What is your target? (optional)": targets,
        }
    with st.container():
        if not draft.nouns.has_stays:
            page_bookings.ask_whether(editor.at("whether"))
    for number, (question, ask_it) in enumerate(questions.items(), 1):
        with st.container():  # so that the boxes below keep their place as it grows
            st.markdown(f"**{number}. {literal(question)}**")
            ask_it()
    with st.expander("Prices, and your own words (optional)"):
        page_aims.ask_for_prices(editor.at("prices"))
        page_aims.ask_for_nouns(editor.at("nouns"))


def load(draft: Draft, before: Service | None) -> None:
    """Make it the visitor's service. Any count that was left empty is found first."""
    if unread := [row for row in draft.resources if row.unread]:
        raise unread[0].unread[1].located(f"under “Shifts of {noun(draft.resource_name(unread[0])).many}”, ")
    service, found = read(draft), ""
    if unknown := draft.unknown_counts:
        with elements.working("Finding how many you need"):
            enough = advice.enough(service, unknown)
        service, found = enough.scenario, counts_found(enough, unknown)
    if before is None or replace(service, name=before.name) != before:
        state.load(service)
    if told := joined(found, *draft.notes, side_effects(before, service)):
        state.tell(literal(told))
