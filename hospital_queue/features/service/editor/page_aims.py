"""The boxes for a service's targets, prices and words."""

from typing import Any

import streamlit as st

from ....display.widgets.escaping import literal
from ....display.words.amounts import money, per
from ....model.costs import MOST
from ....model.inputs import inputs_of
from ....model.pathway.definition import MAX_COUNT, MAX_TARGETS
from ....model.pathway.targets import (
    BUSY,
    CEILINGS_ON_A_SHARE,
    LOST,
    MEAN_WAIT,
    OF_THE_WHOLE_SERVICE,
    OVERTIME,
    SHARES_IN_TIME,
    TIME,
    TOTAL_WAIT,
)
from ....scenario.service.bill import Prices
from ....scenario.service.day_text import hours_in
from ....scenario.service.nouns import is_somebody, noun
from ....scenario.service.resources import BY_THE_DAY, BY_THE_HOUR, BY_THE_OPEN_DAY
from ....scenario.service.time_text import UNITS, time_text
from ..wording import capital, patients
from .draft import UNCHOSEN, Draft, lead
from .page_boxes import Boxes, Editor, side_by_side
from .page_steps import bare_unit
from .page_week import ask_what_ends_the_day
from .rows import Row
from .week import DELIVERED

_ALL_BOOKED = "all who are booked"
_MENU, _PRICE = 250, 190  # pixels


def _subjects(draft: Draft, target: Row) -> dict[Any, str]:
    """Return what a target can be about. What cannot happen in this service is left out, unless it is chosen."""
    steps, can_lose_some = draft.steps, any(step.patience or step.seats is not None for step in draft.steps)
    starts = {step: f"Starting “{draft.step_name(step)}”" if len(steps) > 1 else "The wait" for step in steps}
    has_one_wait = len(steps) == 1 and draft.bookings.whole.is_on  # which then counts from the booking
    if has_one_wait:
        starts = {step: "The wait, from arriving" for step in steps if step is target.about}
    applying = {
        TOTAL_WAIT: ("The wait" if has_one_wait else "All the waits, added up", len(steps) > 1 or has_one_wait),
        TIME: ("Having a result" if draft.nouns.gives_results else "Being done", True),
        MEAN_WAIT: ("The average wait", True),
        LOST: ("Turned away or giving up", can_lose_some),
        OVERTIME: ("Overtime, on average", not draft.week.whole.carries_over),
        BUSY: ("How busy anybody is", True),
    }
    if draft.nouns.has_stays:
        starts = starts if len(steps) > 1 or target.about in steps else {}
        is_planned = draft.bookings.whole.is_on
        applying |= {
            TOTAL_WAIT: ("The wait for a place", True),
            LOST: ("Those sent elsewhere" + " or cancelled" * is_planned, can_lose_some),
            TIME: ("The total stay", False),
            OVERTIME: (applying[OVERTIME][0], False),
            BUSY: ("Occupancy", True),
        }
    return starts | {
        measure: text for measure, (text, applies) in applying.items() if applies or measure == target.about
    }


def _whose(draft: Draft, target: Row, boxes: Boxes) -> None:
    def put(whose: Any) -> None:
        draft.change(target, "type", None if whose is _ALL_BOOKED else whose)
        target.of_those_booked = whose is _ALL_BOOKED

    people = noun(draft.nouns.people)
    kinds: dict[Any, str] = {row: patients(name, people) for row, name in draft.type_names.items()}
    if target.of_those_booked or (draft.has_walk_ins and len(draft.booked_types) > 1):
        kinds = {_ALL_BOOKED: f"all booked {people.many}"} | kinds
    if len(kinds) > 1 or target.type:
        chosen = target.type or (_ALL_BOOKED if target.of_those_booked else None)
        boxes.choose("Of", "type", {None: f"all {people.many}", **kinds}, chosen, put)


def _target(editor: Editor, target: Row, number: int) -> None:
    """Labels after the first row's are numbered, so that each box has its own."""
    draft, boxes = editor.draft, Boxes(editor, target, f" (target {number})" if number > 1 else "")
    about, empty = draft.about(target), "Empty it to remove the target."
    bare = UNITS["h" if draft.nouns.has_stays else "min"]
    with side_by_side():
        boxes.choose(
            "Target for",
            "about",
            _subjects(draft, target),
            about,
            lambda new: draft.change(target, "about", new),
            width=_MENU,
        )
        if about not in OF_THE_WHOLE_SERVICE:
            _whose(draft, target, boxes)
        if about in CEILINGS_ON_A_SHARE:
            boxes.percent("At most", "most", "Not set", help=empty)
        elif isinstance(about, Row) or about in SHARES_IN_TIME:
            boxes.percent("At least", "share", "e.g. 90")
            since = "" if about == TOTAL_WAIT else "It counts from arriving. "
            boxes.time(
                "Within",
                "within",
                "e.g. 8 h" if draft.nouns.gives_results or draft.nouns.has_stays else "e.g. 20 min",
                may_be_zero=True,
                bare=bare,
                help=since + empty,
            )
        else:
            boxes.time("At most", "within", "e.g. 15 min", may_be_zero=True, bare=bare, help=empty)
        if target.of_those_admitted:
            boxes.tick("Leave out those who are turned away", "of_those_admitted")
    is_begun = number > 1 or target.about != UNCHOSEN
    if is_begun and (missing := draft.missing_from(target)):
        st.markdown(f":material/warning: This target does not count until you give its {missing}.")


def ask_for_targets(editor: Editor) -> None:
    draft = editor.draft
    if not draft.targets:
        draft.add_target("first target")
    with st.container():  # so that what follows keeps its place as targets are added
        for number, target in enumerate(draft.targets, 1):
            _target(editor, target, number)
        if draft.aims_at_overtime:
            ask_what_ends_the_day(editor)
    editor.show_problem()
    if len(draft.targets) < MAX_TARGETS:
        editor.button("Add a target", "add a target", draft.add_target, type="tertiary", icon=":material/add:")


def _one_of(name: str) -> str:
    return capital(name) if is_somebody(name) else f"One {noun(name).one}"


def _price(editor: Editor, row: Row, field: str, label: str, **look: Any) -> None:
    """Its box holds only the user's own price, and shows an example as a hint."""
    price, boxes = getattr(row, field), Boxes(editor, row, width=_PRICE)
    if price and editor.draft.kept.get("illustrative"):
        boxes.number(label, field, f"Example: {money(price)}", 0, MOST, empty=price, **look)
    else:
        boxes.number(label, field, "Not set", 0, MOST, empty=None if field == "premium" else 0.0, **look)


def _overheads(editor: Editor, names: list[str]) -> None:
    for name in names:
        spec = inputs_of(Prices)[name]
        _price(editor, editor.draft.prices, name, spec.label, help=spec.help)


def ask_for_prices(editor: Editor) -> None:
    draft = editor.draft
    applying = {
        "open_hour": draft.week.whole.carries_over,
        "delivery": any(day.way == DELIVERED for day in draft.week.days.values()),
        "test": any(step.pools.prevalence is not None for step in draft.steps),
    }
    with side_by_side():
        for row in draft.resources:
            _price(editor, row, "price", f"{_one_of(draft.resource_name(row))}, {per(row.priced_by)}")
        _overheads(editor, [name for name, applies in applying.items() if applies or getattr(draft.prices, name)])
    editor.show_problem()


def _speed(editor: Editor, step: Row, speed: Row, what: str) -> None:
    """Each question appears once the one before it has an answer."""
    draft, boxes = editor.draft, Boxes(editor, speed, width=_MENU)
    who = lead(step, "staff" if draft.teams(step, "staff") else "place")
    with side_by_side():
        boxes.time(f"Quickest {what}", "quickest", "no quicker", bare=bare_unit(draft, step))
        if speed.quickest:
            each = f"one {noun(name).one}" if (name := draft.resource_name(who)) else "it"
            since = f" That is on top of its price at {time_text(speed.priced_from)}." if speed.priced_from else ""
            explained = f"What that would add to the price of {each}, {per(who.priced_by)}.{since}"
            _price(editor, speed, "premium", f"Extra cost of that {what}", help=literal(explained))
        if speed.premium or speed.slowest:
            boxes.time(f"Slowest {what}, to save money", "slowest", "no slower", bare=bare_unit(draft, step))


def ask_what_else_costs(editor: Editor) -> None:
    draft = editor.draft
    more = "staff" if draft.workers else "places"
    st.caption(f"If a step could be made quicker, the advice weighs that against more {more}.")
    for step in draft.steps:
        _speed(editor, step, step.speed, f"“{draft.step_name(step)}”")
        if step.extra_share:
            _speed(editor, step, step.extra_speed, f"extra time at “{draft.step_name(step)}”")
    st.caption("With a price on waiting or on losses, the advice adds whatever pays for itself.")
    with side_by_side():
        _overheads(editor, ["waiting", "lost"])
        for row in draft.resources:
            bases = {
                BY_THE_HOUR: "for each hour on duty",
                BY_THE_OPEN_DAY: "for each open day",
                BY_THE_DAY: "for every day, open or not",
            }
            Boxes(editor, row, width=_MENU).menu(f"{_one_of(draft.resource_name(row))} is paid", "priced_by", bases)
    editor.show_problem()


def ask_what_is_possible(editor: Editor) -> None:
    def put_hours(text: str) -> None:
        draft.whole.could_open = hours_in(text) if text.strip() else None

    draft = editor.draft
    with side_by_side():
        for row in draft.resources:
            label = f"The most {noun(draft.resource_name(row)).many}"
            Boxes(editor, row, width=_PRICE).number(label, "most", "any number", 1, MAX_COUNT, kind="count")
        if draft.week.whole.carries_over:
            boxes, shown = Boxes(editor, draft.whole, width=_MENU), str(draft.whole.could_open or "")
            boxes.show(
                st.text_input,
                "Hours when you could open",
                "could_open",
                shown,
                put_hours,
                placeholder="any, or e.g. 07:00 to 22:00",
            )
    editor.show_problem()


def ask_for_nouns(editor: Editor) -> None:
    boxes = Boxes(editor, editor.draft.nouns, width=_PRICE)
    with side_by_side():
        boxes.name("Those who come are", "people", "e.g. callers")
        boxes.name("The service is a", "place", "e.g. clinic")
        boxes.tick("What matters is the time to a result", "gives_results")
        boxes.tick("They stay for days", "has_stays")
    editor.show_problem()
