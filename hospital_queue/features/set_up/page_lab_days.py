"""The boxes that ask for a laboratory's couriers, hours and further steps."""

import streamlit as st

from ...scenario.lab_days import WEEKDAYS
from ...scenario.timed_lab import MAX_LAB_STEPS
from .page_boxes import BOX, Boxes, add_button, remove_button, row
from .typed_lab import TypedDay, TypedLab, TypedLabStep

_WIDE = 220  # pixels


def _arrivals(boxes: Boxes, example: str) -> None:
    boxes.listing("Courier times", "couriers", example, _WIDE)
    boxes.listing("Size or share of each", "sizes", "equal, or e.g. 50%, 30%, 20%", _WIDE)
    boxes.listing("Hours of steady arrivals", "steady", "e.g. 08:00 to 18:00", _WIDE)


def ask_when_samples_come(typed: TypedLab) -> None:
    with row():
        _arrivals(Boxes(typed.usual), "e.g. 10:00, 13:00, 17:30")
    if typed.usual.couriers.strip() and typed.usual.steady.strip():
        st.caption("Give each courier's size or share. The rest come steadily.")


def _other_day(weekday: str, day: TypedDay) -> None:
    boxes = Boxes(day, f" ({weekday})")
    with st.container(border=True):
        with row():
            boxes.tick("Closed", "closed")
            boxes.number("Samples", "samples", "none come" if day.closed else "how many, or 0", _WIDE)
            if not day.closed:
                boxes.listing("Staffed hours", "hours", "as on other days", _WIDE)
        if day.samples:
            with row():
                _arrivals(boxes, "e.g. 10:00")
            if not any(day.arrivals):
                st.caption("With these three empty, they come at the same times as on other days, even after closing.")


def ask_for_hours(typed: TypedLab) -> None:
    with row():
        Boxes(typed.usual).listing("Staffed hours", "hours", "e.g. 08:00 to 20:00", _WIDE)
        key, hint = f"typed {typed.id} differing", "None: all seven are alike"
        if key not in st.session_state:
            st.session_state[key] = typed.differing
        chosen = st.multiselect(
            "Days that differ", WEEKDAYS, key=key, placeholder=hint, max_selections=len(WEEKDAYS) - 1, width=2 * _WIDE
        )
    typed.differing = [weekday for weekday in WEEKDAYS if weekday in chosen]
    for weekday in typed.differing:
        _other_day(weekday, typed.others.setdefault(weekday, TypedDay()))


def ask_for_steps(typed: TypedLab) -> None:
    for number, step in enumerate(typed.steps, 1):
        boxes = Boxes(step, f" (step {number})" if number > 1 else "")
        with row():
            boxes.text("Step", "name", "e.g. booking in")
            boxes.menu("When", "before", {True: "Before the run", False: "After the run"}, BOX)
            boxes.number("Minutes", "minutes", "minutes")
            boxes.number("Samples at a time", "at_a_time", "1")
            boxes.number("How many do it", "count", "no limit")
            remove_button(f"step {number}", typed.steps.remove, step)
    add_button("Add a step", typed.steps, TypedLabStep, MAX_LAB_STEPS)
    if typed.steps:
        st.caption(
            "“How many do it” counts the people or instruments who do that step alone, in the staffed hours. "
            "Left empty, the step is only time passing, at any hour."
        )
