"""The boxes for a service whose people stay for days: its admissions, and its stays."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from ....display.widgets.escaping import literal
from ....model.diary import MAX_BOOKINGS
from ....model.errors import Refused
from ....model.inputs import Input, Kind
from ....model.pathway.definition import MAX_COUNT, MAX_STEPS
from ....scenario.service.day_text import times_in
from ....scenario.service.hours import DAY
from ....scenario.service.nouns import noun
from ....scenario.service.spread import cv_with_a_tenth_over
from ....scenario.service.time_text import longest_tenth_text, spread_in, time_in
from . import page_steps, stays
from .draft import Draft, rows_in
from .page_boxes import BOX, Boxes, Editor, side_by_side
from .page_week import MOST_PEOPLE, digits_for
from .reading import usual_cv
from .rows import Row

_DAY_BOX, _MENU = 100, 290  # pixels
_TENTH_HELP = (
    "One stay in ten is longer than this. It changes waits and weekdays, but not the share who are sent elsewhere "
    "from a ward where all come at random and nobody waits. You can also write ± 150%."
)


def _count(
    boxes: Boxes, label: str, field: str, shown: float, put: Callable[[Any], None], kind: Kind = "number", **look: Any
) -> None:
    spec = Input("", kind, "", name=f"“{label}”", low=0, high=MAX_BOOKINGS if kind == "count" else MOST_PEOPLE)

    def checked(typed: float | None) -> None:
        put(spec.parse(str(typed or 0)))

    rounded = float(f"{shown:.{digits_for(shown)}g}") or None
    boxes.show(st.number_input, label, field, rounded, checked, value=None, **{"placeholder": "none"} | look)


def ask_for_the_average(editor: Editor, width: Any = BOX + _DAY_BOX) -> None:
    draft = editor.draft
    label = "Emergency admissions a day" if draft.bookings.whole.is_on else "Admissions a day"
    label += ", on average" * (len({one.at_random for one in stays.by_weekday(draft).values()}) > 1)
    boxes, put = Boxes(editor, draft.week.usual, width=width), partial(stays.set_average_at_random, draft)
    explained = "Any days that differ change in proportion."
    _count(boxes, label, "average", stays.average_at_random(draft), put, placeholder="e.g. 5.2", help=explained)


def _weekdays(editor: Editor, what: str, counts: dict[str, float], put: Callable[..., None], kind: Kind) -> None:
    boxes = Boxes(editor, editor.draft.week.whole, width=_DAY_BOX)
    with side_by_side():
        for weekday, count in counts.items():
            _count(boxes, f"{what}{weekday[:3]}", what + weekday, count, partial(put, editor.draft, weekday), kind)


def _planned(editor: Editor) -> None:
    def put_time(text: str) -> None:
        if len(times := times_in(text)) != 1:
            raise Refused("give one time of day, such as 08:00")
        stays.set_planned_time(draft, times[0])

    draft = editor.draft
    counts = {day: float(len(one.planned)) for day, one in stays.by_weekday(draft).items()}
    _weekdays(editor, "Planned, ", counts, stays.set_planned, "count")
    if any(counts.values()):
        boxes = Boxes(editor, draft.bookings.whole)
        boxes.show(st.text_input, "They come at", "time", stays.planned_time(draft), put_time)


def ask_for_admissions(editor: Editor) -> None:
    def put_whether(is_on: bool) -> None:
        (stays.start_planning if is_on else stays.stop_planning)(draft)

    draft, bookings = editor.draft, editor.draft.bookings.whole
    with side_by_side():
        ask_for_the_average(editor)
        boxes = Boxes(editor, bookings, width="content")
        boxes.show(st.checkbox, "Some admissions are planned", "is_on", bookings.is_on, put_whether)
    with st.container():
        if bookings.is_on:
            _planned(editor)
    at_random = {day: one.at_random for day, one in stays.by_weekday(draft).items()}
    with st.expander("If more come on some days than on others", expanded=len({*at_random.values()}) > 1):
        st.caption("Leave out any planned admissions here.")
        _weekdays(editor, "", at_random, stays.set_at_random, "number")
    editor.show_problem()


def _longest_tenth(step: Row, boxes: Boxes) -> None:
    def put(text: str) -> None:
        if text.strip() and not step.mean_time:
            raise Refused("give the average stay first")
        if not text.strip():
            step.cv = None
        elif "%" in text or not any(map(str.isdigit, text)):
            step.cv = spread_in(text, step.mean_time)
        else:
            step.cv = cv_with_a_tenth_over(step.mean_time, time_in(text, bare=DAY))
        step.shortest = step.longest = None

    shown = longest_tenth_text(step.mean_time, step.cv) if step.mean_time and step.cv is not None else ""
    hint = f"assumed: {longest_tenth_text(step.mean_time, usual_cv(step))}" if step.mean_time else "e.g. 11 days"
    look: dict[str, Any] = {"placeholder": hint, "help": _TENTH_HELP, "width": BOX + 30}
    boxes.show(st.text_input, "Longest tenth stay over", "tenth", shown, put, **look)


def _when_none_is_free(draft: Draft, step: Row, boxes: Boxes) -> None:
    def put(choice: tuple[bool, int | None]) -> None:
        stays.set_spares(draft, step, choice[0])
        step.seats = choice[1]

    away = "are cancelled" if step.only_for in draft.booked_types else "go elsewhere"
    ways = {0: away, None: "wait"} | ({step.seats: f"wait, up to {step.seats:,}"} if step.seats else {})
    options = {(False, seats): text.capitalize() for seats, text in ways.items()}
    options |= {(True, seats): f"Use a spare, or else {text}" for seats, text in ways.items()}
    chosen = (len(step.place) > 1, step.seats)
    boxes.choose("When none is free, they", "none free", options, chosen, put, width=_MENU)


def _places(editor: Editor, step: Row, boxes: Callable[[Row], Boxes]) -> None:
    page_steps.ask_for_names(editor, step, "place", boxes(step), "Where", placeholder="e.g. bed")
    page_steps.ask_how_many_of_each(editor.draft, step, "place", boxes)
    _when_none_is_free(editor.draft, step, boxes(step))


def _stay(editor: Editor, step: Row, number: int) -> None:
    draft = editor.draft
    boxes, in_sight = partial(Boxes, editor, which=f" (step {number})" * (number > 1)), ("seats", page_steps.PLACE)
    with st.container(border=len(draft.steps) > 1, gap="xsmall"):
        with side_by_side():
            if len(draft.steps) > 1:
                boxes(step).name("Step", "name")
            boxes(step).time("Average stay", "mean_time", "e.g. 4.6 days", bare=DAY)
            _longest_tenth(step, boxes(step))
            if step.share < 1 or (number > 1 and not (step.only_for or step.instead_of)):
                boxes(step).percent("Share who go on to it", "share", "all do", empty=1.0)
            page_steps.ask_for_more(editor, step, number, in_sight)
        with side_by_side():
            _places(editor, step, boxes)
        if summary := page_steps.summary(draft, step, in_sight):
            st.caption(literal(f"{summary[0].upper()}{summary[1:]}."))
        editor.show_problem()


def _closed_at_weekends(editor: Editor) -> None:
    places = dict.fromkeys(row for step in editor.draft.steps for row in rows_in(step, "place") if row.name)
    with st.expander("If some close at weekends", expanded=any(row.closed_at_weekends for row in places)):
        with side_by_side():
            for row in places:
                label, boxes = f"{noun(row.name).many.capitalize()} closed", Boxes(editor, row, width=_MENU)
                boxes.number(label, "closed_at_weekends", "none", 0, MAX_COUNT, kind="count", empty=0)
        st.caption("They take nobody new on Saturday or Sunday. Anybody who is in one stays until they leave.")
        editor.show_problem()


def ask_for_stays(editor: Editor) -> None:
    draft = editor.draft
    with st.container():
        for number, step in enumerate(draft.steps, 1):
            if draft.is_a_stay(step):
                _stay(editor.at(step.id), step, number)
            else:
                page_steps.ask_for_a_step(editor.at(step.id), step, number, (), is_labelled=True)
    if len(draft.steps) < MAX_STEPS:
        label, look = "Some go on to another ward", {"type": "tertiary", "icon": ":material/add:"}
        editor.button(label, "add a ward", stays.add_a_ward, draft, **look)
    _closed_at_weekends(editor.at("weekends"))
    page_steps.ask_for_types(editor.at("types"))
