"""The boxes for how many come, when, and when a service is open."""

from functools import partial
from typing import Any

import streamlit as st

from ....display.widgets import state
from ....display.widgets.escaping import literal
from ....display.words.amounts import listed, per
from ....display.words.refusals import plain
from ....model.errors import Refused
from ....scenario import SHAPES
from ....scenario.service.breaks import breaks_in, breaks_text
from ....scenario.service.hours import WEEKDAYS
from ....scenario.service.nouns import DEMAND_PER, noun
from ....scenario.service.resources import LEAST_WITH_PATIENTS
from ....scenario.service.shift_line import EXAMPLE
from ....scenario.service.shifts_text import shifts_text
from ..wording import finished
from .page_bookings import ask_for_a_list
from .page_boxes import BOX, Boxes, Editor, side_by_side
from .reading import read
from .rows import Row
from .week import AS_USUAL, DELIVERED, EVENLY, OWN_FIGURES

_WIDE = 220  # pixels
MOST_PEOPLE, _FEWEST_DIGITS = 1_000_000, 4
_HOURS_HELP = "If you stop for lunch, give the whole day here. Then give lunch under Breaks."
_WAYS = {
    EVENLY: "Evenly",
    **{key: shape.label for key, shape in SHAPES.items() if key != EVENLY},
    OWN_FIGURES: "My own figures, by the hour",
    DELIVERED: "In deliveries or groups",
}
_BREAKS_HELP = (
    "Write “10:30 to 10:45” if they all stop together, or “30 min between 12:00 and 14:00” if they take turns. "
    "Put a comma between two breaks. If notes or calls take up part of their time, give the share that is left."
)
_SHIFTS_HELP = (
    f"Give each shift a line, such as “{EXAMPLE}” or “1, 22:00 to 08:00, every day, 30 min break”. "
    "You can paste rows from a spreadsheet. The shifts take the place of “How many”."
)
_LINE, _MOST_LINES_SHOWN = 26, 12  # pixels, and lines of shifts
_AT_CLOSING = {False: "Are finished that day", True: "Wait until it opens again"}
_FIGURES_HELP = "A row or a column from a spreadsheet: a figure for each hour, or each half-hour, from opening."


def digits_for(people: float | None) -> int:
    """Return how many to show. New hours can leave a number such as 121.7113, which is shown as 121.7."""
    return max(_FEWEST_DIGITS, len(str(int(people or 0))))


def ask_how_many(editor: Editor) -> None:
    week, has_bookings = editor.draft.week, editor.draft.bookings.whole.is_on
    label, hint = ("How many walk in", "none") if has_bookings else ("How many come", "e.g. 130")
    with side_by_side():
        Boxes(editor, week.usual).number(label, "count", hint, high=MOST_PEOPLE, digits=digits_for(week.usual.count))
        Boxes(editor, week.whole).menu("In how long", "per", {unit: per(unit) for unit in DEMAND_PER})
        if editor.draft.has_walk_ins:
            rest = editor.draft.rest
            ways = {
                0: "wait their turn",
                max(rest.priority, 0) or 1: "go first",
                min(rest.priority, 0) or -1: "go last",
            }
            Boxes(editor, rest).menu("Walk-ins", "priority", ways)
    editor.show_problem()


def _arrivals(editor: Editor, day: Row) -> None:
    boxes = Boxes(editor, day, f" ({day.weekday})" if day.weekday else "", width=_WIDE)
    may_differ = editor.draft.week.whole.carries_over or editor.draft.aims_at_overtime or editor.draft.has_walk_ins
    with side_by_side():
        boxes.menu(
            "When do they come?",
            "way",
            ({AS_USUAL: "As on a usual day"} if day.weekday else {}) | _WAYS,
            width=_WIDE + BOX // 4,
        )
        if day.way == DELIVERED:
            boxes.text("Times of deliveries", "times", "e.g. 10:00, 13:00, 17:30")
            boxes.text("Size or share of each", "sizes", "equal, or e.g. 50%, 30%, 20%")
            boxes.tick("The rest come one by one", "has_a_rest")
        comes_at_random = day.way not in (None, AS_USUAL) and (day.way != DELIVERED or day.has_a_rest)
        if comes_at_random and (may_differ or day.between or day.way == DELIVERED):
            boxes.text("Between which hours", "between", "while open, or e.g. all day")
    _figures(editor, day, boxes)


def _figures(editor: Editor, row: Row, boxes: Boxes) -> None:
    if row.way == OWN_FIGURES:
        look: dict[str, Any] = {"placeholder": "e.g. 12, 24, 20, 16, 10, 12, 14, 8", "help": _FIGURES_HELP}
        put = partial(editor.draft.change, row, "figures")
        boxes.show(st.text_area, "Figures by the hour", "figures", row.figures, put, width="stretch", height=68, **look)


def ask_when_a_type_comes(editor: Editor, kind: Row, called: str) -> None:
    boxes, ways = Boxes(editor, kind, width=_WIDE), {key: text for key, text in _WAYS.items() if key != DELIVERED}
    with side_by_side():
        boxes.text(f"Hours when {called} come", "between", "any, or e.g. 08:00 to 11:00")
        boxes.menu(f"Rush of {called}", "way", {AS_USUAL: "The same as the others'"} | ways, width=_WIDE + BOX // 4)
    _figures(editor, kind, Boxes(editor, kind, f" ({called})"))


def ask_when_they_come(editor: Editor) -> None:
    _arrivals(editor, editor.draft.week.usual)
    editor.show_problem()


def _other_day(editor: Editor, day: Row) -> None:
    boxes, is_open = Boxes(editor, day, width=_WIDE), day.weekday in editor.draft.week.whole.open_on
    with st.container(border=True):
        with side_by_side():
            boxes.number(
                f"How many {'walk in' if editor.draft.bookings.whole.is_on else 'come'} on {day.weekday}",
                "count",
                "how many, or 0",
                high=MOST_PEOPLE,
                digits=digits_for(day.count),
            )
            if is_open:
                boxes.text(f"Opening hours on {day.weekday}", "hours", "as on a usual day")
        if editor.draft.bookings.whole.is_on:
            ask_for_a_list(editor, day.weekday)
        if day.count:
            _arrivals(editor, day)
        if day.count and day.way == AS_USUAL and (usual := editor.draft.week.usual).way == DELIVERED:
            st.caption(literal(f"Its deliveries then come at {usual.times}, even if it is closed at those times."))


def ask_what_ends_the_day(editor: Editor) -> None:
    draft = editor.draft
    if len(draft.steps) == 1 or draft.week.whole.carries_over:
        return
    options: dict[Any, str] = {None: "everybody has left"}
    options |= {step: f"“{draft.step_name(step)}” is over" for step in draft.steps}
    options |= {row: finished(draft.resource_name(row)) for row in draft.workers}
    explained = "Choose a step or a kind of staff if what follows, such as recovery, should not count as overtime."
    chosen = draft.whole.finish if draft.whole.finish in options else None
    put = partial(draft.change, draft.whole, "finish")
    Boxes(editor, draft.whole, width=_WIDE + BOX).choose(
        "Overtime counts until", "finish", options, chosen, put, help=explained
    )


def _breaks(editor: Editor, row: Row) -> None:
    def put(text: str) -> None:
        row.breaks = breaks_in(text)

    boxes, label = Boxes(editor, row, width=_WIDE + BOX), f"Breaks of {noun(editor.draft.resource_name(row)).many}"
    if row.shifts and all(one.breaks is not None for one in row.shifts):
        boxes.fixed(label, "as in their shifts")
    else:
        boxes.show(st.text_input, label, "breaks", breaks_text(row.breaks), put, placeholder="none")


def _with_patients(editor: Editor, row: Row) -> None:
    staff, people = noun(editor.draft.resource_name(row)).many, editor.draft.nouns.people
    Boxes(editor, row, width=_WIDE + BOX).number(
        f"Time that {staff} are with {people}, %", "with_patients", "100", 100 * LEAST_WITH_PATIENTS, 100, empty=1.0,
        times=100,
    )  # fmt: skip


def _shifts(editor: Editor, row: Row) -> None:
    """Text that cannot be used stays in its box as `unread`, with the reason, and the last good shifts stay too."""

    def put(text: str) -> None:
        before = row.values()
        try:
            editor.draft.set_shifts(row, text)
            if editor.is_live:
                read(editor.draft)
        except Refused as error:
            vars(row).update(before, unread=(text, error))
        else:
            row.unread = None

    text, problem = row.unread or (shifts_text(row.shifts), None)
    hint = "as in the table by the hour" if row.was and row.was.by_hour else f"{row.count or 'some'}, all the time"
    lines = min(max(len(text.splitlines()), 2), _MOST_LINES_SHOWN)
    look: dict[str, Any] = {"placeholder": f"If empty: {hint}.\nOr, e.g. {EXAMPLE}", "height": _LINE * (lines + 2)}
    label = f"Shifts of {noun(editor.draft.resource_name(row)).many}"
    Boxes(editor, row, width="stretch").show(st.text_area, label, "shifts", text, put, **look)
    if problem:
        why = literal(plain(problem, state.scenario().words))
        st.error(f"{why} These shifts are not used until that is put right.")


def ask_for_shifts(editor: Editor) -> None:
    resources = editor.draft.resources
    with st.expander("Shifts", expanded=any(row.shifts or row.unread for row in resources)):
        st.caption(_SHIFTS_HELP)
        editor.show_problem()
        with st.grid(2, min_column_width=2 * _WIDE):
            for row in resources:
                with st.container():
                    _shifts(editor, row)


def ask_for_breaks(editor: Editor) -> None:
    draft = editor.draft
    is_set = any(row.breaks or row.with_patients < 1 for row in draft.resources)
    with st.expander("Breaks, and other work", expanded=is_set):
        with side_by_side():
            for row in [row for row in draft.resources if row.breaks or row in draft.workers]:
                _breaks(editor, row)
        with side_by_side():
            for row in draft.workers:
                _with_patients(editor, row)
        editor.show_problem()
        st.caption(_BREAKS_HELP)


def ask_for_hours(editor: Editor) -> None:
    week = editor.draft.week
    whole, closed = Boxes(editor, week.whole), [name for name in WEEKDAYS if name not in week.whole.open_on]
    with side_by_side():
        Boxes(editor, week.usual, width=_WIDE).text(
            "Opening hours", "hours", "e.g. 08:00 to 16:00, or all day", help=_HOURS_HELP
        )
        days: dict[str, Any] = {"options": WEEKDAYS, "format_func": lambda name: name[:3], "selection_mode": "multi"}
        whole.several(st.pills, "Open on", "open_on", width="content", **days)
    editor.show_problem()
    if week.whole.carries_over and (quiet := [name for name in closed if name not in week.whole.differing]):
        st.caption(f"Nothing comes on {listed(quiet)}. If some do, say so under “Days that differ”.")
    with st.expander("Days that differ, and what happens at closing", expanded=bool(week.whole.differing)):
        with side_by_side():
            hint = "None: all open days are alike"
            whole.several(
                st.multiselect, "Days that differ", "differing", options=WEEKDAYS, placeholder=hint, width=2 * _WIDE
            )
            whole.menu("Those left at closing", "carries_over", _AT_CLOSING, width=_WIDE + BOX // 4)
        if not editor.draft.aims_at_overtime:  # or else it is beside that target
            ask_what_ends_the_day(editor)
        for weekday in sorted(week.whole.differing, key=WEEKDAYS.index):
            _other_day(editor, week.days[weekday])
