"""The boxes for how many come, when, and when a service is open."""

from typing import Any

import streamlit as st

from ....display.widgets.escaping import literal
from ....display.words.amounts import listed, per
from ....scenario import SHAPES
from ....scenario.service.hours import WEEKDAYS
from ....scenario.service.nouns import DEMAND_PER
from .page_boxes import BOX, Boxes, Editor, side_by_side
from .rows import Row
from .week import AS_USUAL, DELIVERED, EVENLY, OWN_FIGURES

_WIDE = 220  # pixels
_MOST_PEOPLE, _FEWEST_DIGITS = 1_000_000, 4
_HOURS_HELP = "If you stop for lunch, give the whole day here. Then put 0 for that hour under Edit the day."
_WAYS = {
    EVENLY: "Evenly",
    **{key: shape.label for key, shape in SHAPES.items() if key != EVENLY},
    OWN_FIGURES: "My own figures, by the hour",
    DELIVERED: "In deliveries or groups",
}
_AT_CLOSING = {False: "Are finished that day", True: "Wait until it opens again"}
_FIGURES_HELP = "A row or a column from a spreadsheet: a figure for each hour, or each half-hour, from opening."


def digits_for(people: float | None) -> int:
    """Return how many to show. New hours can leave a number such as 121.7113, which is shown as 121.7."""
    return max(_FEWEST_DIGITS, len(str(int(people or 0))))


def ask_how_many(editor: Editor) -> None:
    week = editor.draft.week
    with side_by_side():
        Boxes(editor, week.usual).number(
            "How many come", "count", "e.g. 130", high=_MOST_PEOPLE, digits=digits_for(week.usual.count)
        )
        Boxes(editor, week.whole).menu("In how long", "per", {unit: per(unit) for unit in DEMAND_PER})
    editor.show_problem()


def _arrivals(editor: Editor, day: Row) -> None:
    boxes = Boxes(editor, day, f" ({day.weekday})" if day.weekday else "", width=_WIDE)
    carries_over = editor.draft.week.whole.carries_over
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
        if comes_at_random and (carries_over or day.between or day.way == DELIVERED):
            boxes.text("Between which hours", "between", "while open, or e.g. all day")
    if day.way == OWN_FIGURES:
        look: dict[str, Any] = {
            "placeholder": "e.g. 12, 24, 20, 16, 10, 12, 14, 8",
            "help": _FIGURES_HELP,
            "height": 68,
        }
        boxes.show(
            st.text_area,
            "Figures by the hour",
            "figures",
            day.figures,
            lambda text: editor.draft.change(day, "figures", text),
            width="stretch",
            **look,
        )


def ask_when_they_come(editor: Editor) -> None:
    _arrivals(editor, editor.draft.week.usual)
    editor.show_problem()


def _other_day(editor: Editor, day: Row) -> None:
    boxes, is_open = Boxes(editor, day, width=_WIDE), day.weekday in editor.draft.week.whole.open_on
    with st.container(border=True):
        with side_by_side():
            boxes.number(
                f"How many come on {day.weekday}",
                "count",
                "how many, or 0",
                high=_MOST_PEOPLE,
                digits=digits_for(day.count),
            )
            if is_open:
                boxes.text(f"Opening hours on {day.weekday}", "hours", "as on a usual day")
        if day.count:
            _arrivals(editor, day)
        if day.count and day.way == AS_USUAL and (usual := editor.draft.week.usual).way == DELIVERED:
            st.caption(literal(f"Its deliveries then come at {usual.times}, even if it is closed at those times."))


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
        for weekday in sorted(week.whole.differing, key=WEEKDAYS.index):
            _other_day(editor, week.days[weekday])
