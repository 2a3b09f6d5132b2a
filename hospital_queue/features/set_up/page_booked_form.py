"""Set up's questions for a booked clinic."""

from typing import Any

import streamlit as st

from ...display.widgets import state
from ...model.diary import MAX_BOOKINGS
from ...scenario import set_up
from ...scenario.diaries import USUAL_OVERTIME
from ...scenario.laying_out import ORDERS, Layout
from ...scenario.wording import STEADINESS
from . import page_session
from .page_questions import DEAREST, Builder, Questions
from .typed_session import SessionReading, TypedSession

_BOOKED_STEADINESS = {0.0: STEADINESS[0], 0.2: "Very steady: ±20%", 0.5: "Steady: ±50%", 1.0: STEADINESS[1]}


def _ask_the_price(questions: Questions) -> float:
    with questions.ask("What does one member of staff cost? (optional)"):
        return questions.number("Cost an hour", "number", 0, DEAREST, 30, otherwise=0)


def _ask_about_aims(questions: Questions, priced: bool) -> dict[str, Any]:
    with questions.ask("What is your wait target? (optional)"):
        share = questions.share_in_time()
        target = questions.target("Start within", 20, ("minutes", "hours", "days", "weeks"))
    return {"wait_within": target, "wait_share": share, "hourly_cost": _ask_the_price(questions) if priced else 0}


def _ask_how_it_is_booked(questions: Questions, typed: TypedSession) -> Layout:
    fills_every_slot = typed.appointments[0].patients is None and not typed.type_names
    hint = "" if fills_every_slot else " Leave the first box empty if each has a slot to suit its length."
    with questions.ask(f"How do you book them today?{hint}"):
        every = questions.number(
            "A slot every, min", "number", 0.5, 1440, 15, otherwise=None if fills_every_slot else 0
        )
        at_a_time = questions.number("Patients in each slot", "count", 1, MAX_BOOKINGS, 1, otherwise=1)
        mixed = questions.choice("Order", ORDERS, False) if typed.type_names else False
    return Layout(every or None, at_a_time, mixed)


def booked(questions: Questions) -> Builder:
    typed = state.own(TypedSession)
    with questions.ask("When is one session, and does it have a break?"):
        opens, closes = questions.clock("From", "09:00"), questions.clock("Until", "12:00")
    opens, closes = questions.session(opens, closes)
    page_session.ask_for_breaks(typed)
    with questions.ask("Who or what do patients come for? Leave “How many” empty to find out."):
        page_session.ask_who(typed)
        staff = questions.stations("How many")
    questions.heading("What appointments are there in a session?")
    page_session.ask_for_types(typed, needs_counts=False)
    with questions.ask("How much does their length vary, and how many do not attend?"):
        cv = questions.choice("How much it varies", _BOOKED_STEADINESS, 0.5)
        no_show = questions.number("No-shows, %", "number", 0, 99, 10, otherwise=0) / 100
    layout = _ask_how_it_is_booked(questions, typed)
    questions.heading("Is there a further step, such as a nurse first? (optional)")
    page_session.ask_for_further_steps(typed)
    aims, reading = _ask_about_aims(questions, priced=not typed.others), SessionReading(typed, needs_counts=False)
    questions.problems += reading.problems
    st.caption(
        f"This assumes that patients are punctual, and that you may run {USUAL_OVERTIME} minutes over on average. "
        "Afterwards you can change both, and paste your own list of times."
    )
    given = {"opens": opens, "closes": closes, "layout": layout, "no_show": no_show, "cv": cv, "staff": staff, **aims}
    counts = None if reading.counts == [None] else reading.counts
    return lambda: set_up.booked(session=reading.session(), counts=counts, test_time=reading.times[0], **given)
