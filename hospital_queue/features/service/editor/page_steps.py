"""The table of steps, and the types who go through them."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ....display.widgets.escaping import literal
from ....display.words.amounts import percent
from ....model.clinic import MAX_WINDOW
from ....model.pathway.definition import MAX_BATCH, MAX_COUNT, MAX_STEPS, MAX_TYPES
from ....scenario.service.needs_text import teams_text
from ....scenario.service.nouns import noun
from ....scenario.service.steps import USUAL_TIMER, Start
from ....scenario.service.time_text import UNITS, range_text, spread_in, spread_text, time_text
from ....scenario.wording import CV_IN_WORDS
from ..wording import any_of, patients
from .draft import ON_ARRIVAL, Draft, lead, rows_in
from .page_boxes import BOX, Boxes, Editor, side_by_side
from .page_week import ask_when_a_type_comes
from .reading import usual_cv
from .rows import Row

_EXAMPLES = (("check-in", "clerk"), ("consultation", "doctor"), ("X-ray", "radiographer"))
_MENU = 230  # pixels
_OWN_TIMES = "times"  # each type's, which are in sight where there are types of appointment
PLACE = "place"  # which is in sight for a stay
_LONGEST_NAMES = 500  # characters
_WHO: dict[str, Any] = {
    "width": _MENU,
    "help": "One kind, or a choice such as “a doctor or a practitioner”, or a team such as “a surgeon and 2 nurses”. "
    "Of those who are free, the first that you name is taken. Put a name in quotes if it has “and” or “or” in it.",
}
_SPREAD_HELP = (
    "The range that 8 in 10 fall within, such as 8 to 22 min. You can also write “always the same”, or ± 30%."
)


def bare_unit(draft: Draft, step: Row) -> float:
    """Return what a time for this step is in, if it is typed with no unit."""
    return UNITS["days" if draft.is_a_stay(step) else "min"]


def _type_labels(draft: Draft) -> dict[Row, str]:
    return {row: patients(name, noun(draft.nouns.people)) for row, name in draft.type_names.items()}


def ask_for_names(editor: Editor, step: Row, role: str, boxes: Boxes, label: str, **look: Any) -> None:
    shown = teams_text(editor.draft.teams(step, role)) if lead(step, role).name else ""
    put = partial(editor.draft.name_resources, step, role)
    boxes.show(st.text_input, label, role, shown, put, max_chars=_LONGEST_NAMES, **look)


def _count(draft: Draft, step: Row, role: str, resource: Row, boxes: Callable[[Row], Boxes], label: str) -> None:
    """It is asked for where the resource is first named."""
    (first, its_role), *_ = draft.needing(resource)
    if (first, its_role) != (step, role):
        boxes(step).fixed(label, f"as in step {draft.steps.index(first) + 1}")
    elif resource.shifts:
        boxes(step).fixed(label, "on shifts")
    else:
        boxes(resource).number(label, "count", "find out", 1, MAX_COUNT, kind="count")


def ask_how_many_of_each(draft: Draft, step: Row, role: str, boxes: Callable[[Row], Boxes]) -> None:
    for resource in rows_in(step, role):
        is_one_person = resource in draft.bookings.lists and resource.count == 1
        if resource.name and draft.needing(resource)[0] == (step, role) and not is_one_person:
            _count(draft, step, role, resource, boxes, f"How many {noun(resource.name).many}")


def _place(editor: Editor, step: Row, boxes: Callable[[Row], Boxes]) -> None:
    explained = "Such as a chair or a room. If there is a choice, write “a bed or a trolley”."
    ask_for_names(
        editor, step, "place", boxes(step), "A place that they need", placeholder="e.g. chair", help=explained
    )
    ask_how_many_of_each(editor.draft, step, "place", boxes)


def _leaving_the_place(step: Row, boxes: Boxes) -> None:
    explained = "How long the place is out of use after each one leaves it."
    boxes.time("Cleaning afterwards", "turnover", "none", may_be_zero=True, empty=0.0, help=explained)
    boxes.tick("They keep it until the next step's place is free", "keeps_place")


def _spread(step: Row, boxes: Boxes) -> None:
    def put(text: str) -> None:
        spread = spread_in(text, step.mean_time) if text.strip() else None
        step.shortest, step.longest = spread if isinstance(spread, tuple) else (None, None)
        step.cv = None if isinstance(spread, tuple) else spread

    shown = "" if step.cv in (None, usual_cv(step)) else spread_text(step.mean_time, step.cv)
    shown = shown if step.longest is None else range_text(step.shortest, step.longest)
    hint = f"assumed: {spread_text(step.mean_time, usual_cv(step))}" if step.mean_time else "e.g. 8 to 22 min"
    boxes.show(st.text_input, "Most take", "spread", shown, put, placeholder=hint, help=_SPREAD_HELP, width=BOX + 30)


def ask_when_it_starts(step: Row, boxes: Boxes, label: str = "It starts") -> None:
    def put(start: Start) -> None:
        step.waits_to_fill = start is not Start.WHEN_FREE
        step.timer = (step.timer or USUAL_TIMER) if start is Start.ON_A_TIMER else None

    start = Start.of(step.waits_to_fill, step.timer)
    boxes.choose(label, "start", {way: way.value for way in Start}, start, put)
    if start is Start.ON_A_TIMER:
        boxes.time("Or once one has waited", "timer", "e.g. 1 h", may_be_zero=True)


def _seats(step: Row, boxes: Boxes) -> None:
    explained = "Seats, or places in the queue. Any more are turned away."
    boxes.number("Room to wait", "seats", "no limit", 0, MAX_WINDOW, kind="count", help=explained)


def _patience(step: Row, boxes: Boxes) -> None:
    boxes.time("Give up after", "patience", "nobody gives up")
    if step.patience:
        ways = CV_IN_WORDS["patience_cv"]
        boxes.menu(
            "They give up",
            "patience_cv",
            ways | {step.patience_cv: ways.get(step.patience_cv, f"± {step.patience_cv:.0%}")},
        )


def _batches(step: Row, boxes: Boxes) -> None:
    boxes.number("How many at a time", "batch_size", "1", 1, MAX_BATCH, kind="count", empty=1)
    if step.batch_size > 1:
        ask_when_it_starts(step, boxes)
    if step.batch_size > 1 and step.waits_to_fill:
        boxes.number("Full enough at", "min_batch", "all of them", 1, step.batch_size, kind="count")


def _extra_time(step: Row, boxes: Boxes) -> None:
    explained = "They stay with the same person, or on the same machine, without queueing again."
    boxes.percent("Share who need extra time", "extra_share", "none", empty=0.0, help=explained)
    if step.extra_share:
        boxes.time("Extra time", "extra_time", "e.g. 10 min")


DETAILS = {"seats": _seats, "patience": _patience, "batch_size": _batches, "extra_share": _extra_time}


def _who_needs_it(draft: Draft, step: Row, boxes: Boxes) -> None:
    def put(link: tuple[str, Row] | None) -> None:
        step.only_after = step.instead_of = None
        vars(step).update([link] if link else [])

    above = {row: draft.step_name(row) for row in draft.steps[: draft.steps.index(step)]}
    options: dict[Any, str] = {None: "Anybody"}
    options |= {("only_after", row): f"Only those who had {name}" for row, name in above.items()}
    options |= {("instead_of", row): f"Only those who did not have {name}" for row, name in above.items()}
    chosen = next(((link, getattr(step, link)) for link in ("only_after", "instead_of") if getattr(step, link)), None)
    if above:
        boxes.choose("Who may need it", "link", options, chosen, put)
    if kinds := _type_labels(draft):
        boxes.menu("Only for", "only_for", {None: "Every type", **kinds})
    boxes.menu("Some go back to", "back_to", {None: "Nobody goes back", **above, step: "This step again"})
    if step.back_to:
        boxes.percent("Share who go back", "back_share", "e.g. 10", empty=0.0)


def _buttons(editor: Editor, step: Row, number: int) -> None:
    draft = editor.draft
    with st.container(horizontal=True):
        if len(draft.steps) < MAX_STEPS:
            editor.button(
                f"Insert a step above step {number}", f"insert {step.id}", draft.add_step, step, icon=":material/add:"
            )
        if number > 1:
            editor.button(
                f"Move step {number} up", f"up {step.id}", draft.move_step, step, -1, icon=":material/arrow_upward:"
            )
        if number < len(draft.steps):
            editor.button(
                f"Move step {number} down",
                f"down {step.id}",
                draft.move_step,
                step,
                1,
                icon=":material/arrow_downward:",
            )
        if len(draft.steps) > 1:
            editor.button(
                f"Remove step {number}", f"remove {step.id}", draft.remove_step, step, icon=":material/delete:"
            )


def _own_times(draft: Draft, step: Row, boxes: Boxes) -> None:
    for kind, name in _type_labels(draft).items():
        boxes.time(f"Time for {name}", kind.id, "the same", bare=bare_unit(draft, step))


def _more(editor: Editor, step: Row, number: int, in_sight: Collection[str]) -> None:
    boxes = partial(Boxes, editor, which=f" (step {number})", width=_MENU)
    _buttons(editor, step, number)
    with side_by_side():
        _who_needs_it(editor.draft, step, boxes(step))
        if _OWN_TIMES not in in_sight:
            _own_times(editor.draft, step, boxes(step.times))
        for name, ask in DETAILS.items():
            if name not in in_sight and (PLACE not in in_sight or name != "batch_size"):  # a batch can have no place
                ask(step, boxes(step))
        if PLACE not in in_sight:
            _place(editor, step, boxes)
        if lead(step, "place").name:
            _leaving_the_place(step, boxes(step))


def ask_for_more(editor: Editor, step: Row, number: int, in_sight: Collection[str]) -> None:
    with st.popover("More", key=f"{editor.where} more"):
        _more(replace(editor, in_a_popover=True), step, number, in_sight)


def summary(draft: Draft, step: Row, in_sight: Collection[str]) -> str:
    """Of whatever is folded away."""
    kinds = _type_labels(draft)
    places = draft.teams(step, "place")
    is_only_time = step.mean_time and not (draft.teams(step, "staff") or places)
    details = {
        "seats": step.seats is not None and f"room for {step.seats:,} to wait",
        "patience": step.patience and f"they give up after {time_text(step.patience)}",
        "batch_size": step.batch_size > 1 and f"{step.batch_size:,} at a time",
        "extra_share": step.extra_share and f"{percent(step.extra_share, 4)} need extra time",
    }
    parts: list[Any] = [
        step.only_after and f"only for those who had {draft.step_name(step.only_after)}",
        step.instead_of and f"only for those who did not have {draft.step_name(step.instead_of)}",
        step.only_for in kinds and f"only for {kinds[step.only_for]}",
        *(
            f"{name} take {time_text(time)}"
            for kind, name in kinds.items()
            if (time := getattr(step.times, kind.id, None)) and _OWN_TIMES not in in_sight
        ),
        step.back_to and f"some go back to {draft.step_name(step.back_to)}",
        *(text for name, text in details.items() if name not in in_sight),
        places and PLACE not in in_sight and f"needs {any_of(places)}",
        places and step.keeps_place and "keeps it until the next place is free",
        places and step.turnover and f"{time_text(step.turnover)} of cleaning",
        is_only_time and "nobody does it, so it is only time passing",
    ]
    return "; ".join(filter(None, parts))


def ask_for_a_step(editor: Editor, step: Row, number: int, in_sight: Collection[str], is_labelled: bool) -> None:
    """The labels of any row but the first say which row they are in."""
    which = f" (step {number})" if number > 1 else ""
    boxes = partial(Boxes, editor, which=which, labelled=is_labelled)
    name, staff = _EXAMPLES[min(number, len(_EXAMPLES)) - 1]
    has_several = len(rows_in(step, "staff")) > 1
    with side_by_side():
        boxes(step).name("Step", "name", f"e.g. {name}")
        ask_for_names(editor, step, "staff", boxes(step), "Who or what does it", placeholder=f"e.g. {staff}", **_WHO)
        if has_several:
            boxes(step).fixed(
                "How many",
                "one of each" if {*rows_in(step, "staff")} <= {*editor.draft.bookings.lists} else "see below",
            )
        elif lead(step, "place").name and not editor.draft.teams(step, "staff"):
            boxes(step).fixed("How many", "nobody")
        else:
            _count(editor.draft, step, "staff", lead(step), boxes, "How many")
        boxes(step).time("Time, on average", "mean_time", "e.g. 15 min", icon=":material/schedule:")
        _spread(step, boxes(step))
        if len(editor.draft.steps) > 1 or step.share < 1:
            boxes(step).percent("Share who need it", "share", "all need it", empty=1.0)
        ask_for_more(editor, step, number, in_sight)
    if in_sight or has_several:
        with side_by_side():
            if has_several:
                ask_how_many_of_each(editor.draft, step, "staff", partial(Boxes, editor, width=_MENU))
            for detail in [name for name in in_sight if name in DETAILS]:
                DETAILS[detail](step, Boxes(editor, step, which, width=_MENU))
            if _OWN_TIMES in in_sight:
                _own_times(editor.draft, step, Boxes(editor, step.times, which, width=_MENU))
    if folded_away := summary(editor.draft, step, in_sight):
        st.caption(literal(f"Step {number}: {folded_away}."))
    editor.show_problem()


def _types(editor: Editor) -> None:
    draft, labels = editor.draft, _type_labels(editor.draft)
    unbooked = "emergencies" if draft.nouns.has_stays else "walk-ins"
    for number, kind in enumerate([row for row in draft.types if row.share is not None or not row.is_booked], 1):
        boxes = Boxes(editor, kind, f" (type {number})" if number > 1 else "", labelled=number == 1)
        with side_by_side():
            boxes.name("Type", "name", "e.g. children")
            boxes.percent(f"Share of {unbooked}" if draft.has_walk_ins else "Share of all", "share", "none")
            boxes.menu("In the queue they", "priority", {0: "wait their turn", kind.priority or 1: "go first"})
        if kind in labels:
            ask_when_a_type_comes(editor, kind, labels[kind])
    if draft.rest in labels and draft.rest.came:
        ask_when_a_type_comes(editor, draft.rest, labels[draft.rest])
    with side_by_side():
        if draft.rest in draft.type_names:
            Boxes(editor, draft.rest).name("All the others are called", "name", draft.type_names[draft.rest])
        if draft.needs_to_know_who_goes_first:
            after = {step: f"only after {draft.step_name(step)}" for step in draft.steps}
            options: dict[Any, str] = {ON_ARRIVAL: "as soon as they arrive", **after}
            Boxes(editor, draft.whole).menu("When do you know who goes first?", "sorted_at", options, width=2 * BOX)
        if len(draft.types) < MAX_TYPES - 1:
            editor.button("Add a type", "add a type", draft.add_type, type="tertiary", icon=":material/add:")
    editor.show_problem()
    st.caption("A type can have steps and times of its own: see More, beside each step.")


def ask_for_types(editor: Editor) -> None:
    draft = editor.draft
    has_shares = any(row.share is not None for row in draft.types)
    if has_shares or draft.has_walk_ins or not draft.booked_types:
        title = "Types of walk-in" if draft.has_walk_ins else "Urgent cases, and other types"
        with st.expander("Types with their own stays" if draft.nouns.has_stays else title, expanded=has_shares):
            _types(editor)


def show(editor: Editor, first_asks: tuple[Row, Collection[str]] | None = None) -> None:
    """`first_asks` has a step, and those of its `DETAILS` that are in sight."""
    draft, (asked_of, asks) = editor.draft, first_asks or (None, ())
    by_type = [_OWN_TIMES] if draft.booked_types and len(draft.type_names) > 1 else []
    with st.container(gap="xsmall"):
        for number, step in enumerate(draft.steps, 1):
            in_sight = [*(asks if step is asked_of else ()), *by_type]
            ask_for_a_step(editor.at(step.id), step, number, in_sight, is_labelled=number == 1)
        with st.container(horizontal=True, vertical_alignment="center"):
            if len(draft.steps) < MAX_STEPS:
                editor.button("Add a step", "add a step", draft.add_step, icon=":material/add:")
            st.caption(
                "Use the same name again for staff who do several steps. You can also write “a doctor or a nurse”, or "
                "“a doctor and 2 nurses”. More, beside each step, can move it or put another above it, and has routes, "
                "seats, giving up, batches and places. If the number changes through the day, give it under Shifts.",
                width="stretch",
            )
    ask_for_types(editor.at("types"))
