"""The boxes for who is booked, when, and on whose list."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from ....display.widgets import elements, state
from ....model.diary import MAX_BOOKINGS
from ....model.pathway.definition import MAX_TYPES
from ....scenario.diaries import EVERY
from ....scenario.service.nouns import noun
from ....scenario.units import from_minutes, to_minutes
from .booking_edits import give_lists_to, take_list, typed_list
from .page_boxes import Boxes, Editor, side_by_side

_EXAMPLES = ("new", "follow-up")
_WIDE = 220  # pixels
_FORMS = {True: "Regular slots", False: "A list of times"}
_ORDERS = {False: "Type by type, as listed", True: "Mixed"}
_LISTS_HELP = (
    "A patient on somebody's list waits for that person. Anybody else who does the step, such as a duty doctor, sees "
    "only those who are on no list. To add or take away a person, change “Who or what does it” as well."
)


@dataclass
class _Unused:
    """A list that could not be used stays in its box, to be corrected."""

    typed: dict[str, tuple[str, str]] = field(default_factory=dict)  # by its box: what it was to replace, and the text


def ask_whether(editor: Editor) -> None:
    Boxes(editor, editor.draft.bookings.whole).tick("Some have appointments", "is_on")
    editor.show_problem()


def ask_who_is_booked(editor: Editor) -> None:
    draft, kinds = editor.draft, editor.draft.booked_types
    for number, kind in enumerate(kinds, 1):
        boxes = Boxes(editor, kind, f" (type {number})" if number > 1 else "", labelled=number == 1, width=_WIDE)
        with side_by_side():
            boxes.name("Type of appointment", "name", f"e.g. {_EXAMPLES[number > 1]}" if len(kinds) > 1 else "optional")
            hint = "how many" if len(kinds) > 1 else "one in every slot"
            boxes.number("How many are booked", "booked", hint, 0, MAX_BOOKINGS, kind="count")
            if len(kinds) > 1:
                label, look = f"Remove type {number}", {"type": "tertiary", "icon": ":material/delete:"}
                editor.button(label, f"remove {kind.id}", draft.remove_type, kind, **look)
    if len(draft.types) < MAX_TYPES - 1:
        add = partial(draft.add_type, is_booked=True)
        editor.button("Add a type of appointment", "add a type", add, type="tertiary", icon=":material/add:")
    editor.show_problem()


def _pattern(editor: Editor) -> None:
    draft, boxes = editor.draft, Boxes(editor, editor.draft.bookings.pattern)
    with side_by_side():
        explained = (
            "From opening. Leave it empty to spread them until closing, with room in proportion to their lengths."
        )
        boxes.number("A slot every, min", "every", "e.g. 10", EVERY.low, EVERY.high, help=explained)
        boxes.number("Patients in each slot", "at_a_time", "1", 1, MAX_BOOKINGS, kind="count", empty=1)
        boxes.number("Extra at the start", "extra", "none", 0, MAX_BOOKINGS, kind="count", empty=0)
        if len(draft.booked_types) > 1:
            boxes.menu("Order", "mixed", _ORDERS, width=_WIDE)
    if not draft.bookings.follows_its_pattern:
        st.caption("Today's times are uneven. Changing any of these replaces them.")


def _lists(editor: Editor) -> None:
    def put(names: list[str]) -> None:
        give_lists_to(draft, [by_name[name] for name in names if name in by_name])
        draft.bookings.follows_its_pattern = True

    draft = editor.draft
    by_name = {noun(draft.resource_name(row)).many: row for row in draft.resources}
    chosen = [name for name, row in by_name.items() if row in draft.bookings.lists]
    look: dict[str, Any] = {"options": list(by_name), "placeholder": "Nobody: patients see whoever is free"}
    boxes = Boxes(editor, draft.bookings.whole, width=2 * _WIDE)
    boxes.show(
        st.multiselect, "Who has their own list?", f"lists {list(by_name)}", chosen, put, help=_LISTS_HELP, **look
    )


def ask_for_a_list(editor: Editor, weekday: str | None) -> None:
    def put(text: str) -> None:
        kept[key] = (today, text)
        take_list(draft, weekday, text)

    draft, kept, key = editor.draft, state.draft(_Unused).typed, f"{editor.where} {weekday}"
    today, has_types = typed_list(draft, weekday), len(draft.booked_types) > 1
    replaces, text = kept.get(key, (None, ""))
    example = f"09:00 {draft.type_names[draft.booked_types[0]]}" if has_types else "09:00, 09:00, 09:15"
    hint = f"as on a usual day, or e.g. {example}, or none" if weekday else f"e.g. {example}"
    label = f"Booking times{f' on {weekday}' if weekday else ''}, one for each patient" + ", with its type" * has_types
    explained = (
        "You can paste them from a spreadsheet. To put a patient on somebody's list, write that name beside the time."
    )
    Boxes(editor, draft.bookings.whole, width="stretch").show(
        st.text_area,
        label,
        f"list {weekday}",
        text if replaces == today else today,
        put,
        placeholder=hint,
        help=explained,
    )


def _attendance(editor: Editor) -> None:
    def put_lateness(minutes: float | None) -> None:
        row.lateness = from_minutes(minutes or 0, "hour")

    row, boxes = editor.draft.bookings.whole, Boxes(editor, editor.draft.bookings.whole, width=_WIDE)
    with side_by_side():
        boxes.percent("Do not attend", "no_show", "none", empty=0.0)
        late, hint = to_minutes(row.lateness, "hour") or None, "on time; early is negative"
        boxes.show(
            st.number_input, "Late on average, min", "lateness", late, put_lateness, value=None, placeholder=hint
        )
        explained = "About two in three arrive within this much of the average."
        boxes.time("Give or take", "lateness_sd", "e.g. 5 min", may_be_zero=True, empty=0.0, help=explained)


def ask_for_slots(editor: Editor) -> None:
    follows = editor.draft.bookings.follows_its_pattern
    look: dict[str, Any] = {"default": follows, "format_func": _FORMS.__getitem__, "label_visibility": "collapsed"}
    if elements.choice("Give the diary as", list(_FORMS), f"{editor.where} form {follows}", **look):
        _pattern(editor)
        _lists(editor)
    else:
        ask_for_a_list(editor, None)
    _attendance(editor)
    editor.show_problem()
