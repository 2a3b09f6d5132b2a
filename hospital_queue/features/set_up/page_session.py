"""The tables that ask for a booked clinic's types of appointment, breaks and further steps."""

import streamlit as st

from ...scenario.session import MAX_APPOINTMENT_TYPES, MAX_BREAKS, MAX_FURTHER_STEPS, PLACES, STAFF, noun_of
from .page_boxes import BOX, Boxes, add_button, remove_button, row
from .typed_session import TypedAppointment, TypedBreak, TypedCount, TypedFurtherStep, TypedSession

_EXAMPLES = ("new", "follow-up")


def ask_who(typed: TypedSession) -> None:
    options = {name: noun_of(name).many.capitalize() for name in (*STAFF, *PLACES)}
    Boxes(typed).menu("Each appointment needs one of the", "seen_by", options, 2 * BOX)


def ask_for_types(typed: TypedSession, needs_counts: bool) -> None:
    several = len(typed.appointments) > 1
    with st.container(gap="xsmall"):
        for number, kind in enumerate(typed.appointments, 1):
            boxes = Boxes(kind, f" (type {number})", labelled=False) if number > 1 else Boxes(kind)
            with row():
                boxes.text("Type of appointment", "name", f"e.g. {_EXAMPLES[number > 1]}")
                boxes.number("Minutes, on average", "minutes", "minutes")
                boxes.number("Patients", "patients", "how many" if several or needs_counts else "every slot")
                if several:
                    remove_button(f"type {number}", typed.remove_type, kind)
        add_button("Add a type", typed.appointments, TypedAppointment, MAX_APPOINTMENT_TYPES)


def ask_for_breaks(typed: TypedSession) -> None:
    for number, one in enumerate(typed.breaks, 1):
        boxes = Boxes(one, f" (break {number})" if number > 1 else "")
        with row():
            boxes.clock("Break starts", "start")
            boxes.clock("Break ends", "end")
            remove_button(f"break {number}", typed.breaks.remove, one)
    add_button("Add a break", typed.breaks, TypedBreak, MAX_BREAKS)


def _further_step(typed: TypedSession, step: TypedFurtherStep, number: int) -> None:
    boxes = Boxes(step, f" (step {number})" if number > 1 else "")
    with row():
        boxes.menu("When", "before", {True: "First", False: "Afterwards"}, BOX)
        boxes.menu("With", "staff", {**{name: name.capitalize() for name in STAFF}, None: "Nobody"}, BOX)
        boxes.number("Minutes", "minutes", "minutes")
        boxes.number("Share who need it, %", "share", "all need it")
        if typed.type_names:
            boxes.menu("Only for", "only_for", {None: "Every type", **typed.type_names}, BOX)
        if typed.held_place:
            boxes.tick(f"In their {typed.held_place}", "in_place")
        remove_button(f"step {number}", typed.further_steps.remove, step)


def ask_for_further_steps(typed: TypedSession) -> None:
    """The place is drawn first, though it comes below, because a step may be in it."""
    steps, below = st.container(gap="xsmall"), row()
    with below:
        add_button("Add a step", typed.further_steps, TypedFurtherStep, MAX_FURTHER_STEPS)
        if typed.seen_by not in PLACES:
            places: dict[str | None, str] = {None: "No place", **{name: f"A {name}" for name in PLACES}}
            Boxes(typed).menu("A place that they keep throughout", "place", places, 2 * BOX)
    with steps:
        for number, step in enumerate(typed.further_steps, 1):
            _further_step(typed, step, number)
    with below:
        for name in typed.others:
            Boxes(typed.counts.setdefault(name, TypedCount())).number(
                f"How many {noun_of(name).many}", "count", "how many"
            )
    if typed.further_steps:
        st.caption("A step's minutes are in addition to the appointment's.")
