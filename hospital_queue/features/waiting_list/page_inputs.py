"""A waiting list's inputs."""

import datetime as dt
from functools import partial
from typing import Any

import streamlit as st

from ...display.widgets import state
from ...display.widgets.controls import mirror
from ...display.widgets.own_inputs import OwnInput, edit
from ...display.widgets.typed_inputs import slider_and_box
from ...display.words.amounts import lower
from ...model.errors import Refused
from ...scenario import ReferralList
from ...scenario.bands import bands_in, bands_text
from ...scenario.referral_list import MOST_CLOSED, ORDERS, YEAR, YEARS
from . import tables, words

BANDS_LABEL = "The list by weeks waited, a band on each line"
BANDS_EXAMPLE = "0-6 weeks: 900\n6-13 weeks: 400\n13+ weeks: 100"
BANDS_HELP = (
    "Paste two columns from a spreadsheet, or type them. Bands may be in weeks or months. Patients are spread evenly "
    "within a band. A last band such as 52+ is given an end, which you can see and change on Your data."
)
ORDER_HELP = "“Mostly” gives 4 slots in 5 to whoever has waited longest, and the rest to urgent cases and choices."
_WHERE, _MORE = "list", "more list"
_FOLDED = ("Of those, booked again", "Growth in referrals a year", "Leave unseen each week", "Closed")


def _set_bands(text: str) -> None:
    edit("bands", bands_in(text))


def bands(scenario: ReferralList) -> None:
    """What could not be read stays in the box, to be put right."""
    with st.form("bands", border=False):
        shown = bands_text(scenario.bands)
        look: dict[str, Any] = {"placeholder": BANDS_EXAMPLE, "help": BANDS_HELP, "height": 190, "width": 420}
        st.text_area(BANDS_LABEL, shown, key=(key := f"bands {shown}"), **look)
        use = state.after_edits(state.attempt, "bands", lambda: _set_bands(st.session_state[key]))
        st.form_submit_button("Use these", on_click=use, icon=":material/check:")
    state.show_problem("bands")


def _set_waiting(name: str, total: float) -> None:
    state.edit(state.referral_list().with_waiting(total), name)


def _set_date(day: dt.date | None) -> None:
    if day is None:
        raise Refused("“Counted on” needs a date")
    edit("counted", day.isoformat())


def _set_closed(weeks: list[int]) -> None:
    state.edit(state.referral_list().closed_in(weeks), "closed")


def _later_slots(scenario: ReferralList, where: str) -> None:
    for name in ("for_weeks", "later_slots"):
        OwnInput(scenario, name).box(where)
    if not scenario.changes_slots and (scenario.for_weeks or scenario.later_slots is not None):
        st.caption(":material/info: The slots change only once both are given.")


def _more(scenario: ReferralList) -> None:
    for name in ("rebook", "growth", "leave"):
        OwnInput(scenario, name).box(_MORE)
    weeks: dict[str, Any] = {"options": range(1, YEAR + 1), "format_func": partial(words.week_text, scenario)}
    weeks |= {"max_selections": MOST_CLOSED, "placeholder": "No week", "help": "They have no slots, in every year."}
    mirror(st.multiselect, "Closed weeks", "closed weeks", scenario.closed_weeks, _set_closed, _MORE, **weeks)
    _later_slots(scenario, _MORE)
    days: dict[str, Any] = {"min_value": dt.date(YEARS[0], 1, 1), "max_value": dt.date(YEARS[-1], 12, 31)}
    mirror(st.date_input, "Counted on", "counted on", scenario.date(0), _set_date, _MORE, **days)
    state.show_problem(_MORE)


def _also_set(scenario: ReferralList) -> list[str]:
    given, usual = tables.settings(scenario), tables.settings(ReferralList())
    return [f"{lower(label)} {given[label]}" for label in _FOLDED if given[label] != usual[label]]


def ask(scenario: ReferralList) -> None:
    """In the sidebar."""
    slider_and_box(OwnInput(scenario, "referrals"))
    slider_and_box(OwnInput(scenario, "slots"), words.slots_text(scenario) if scenario.changes_slots else "")
    OwnInput(scenario, "waiting", setter=_set_waiting).box(_WHERE)
    OwnInput(scenario, "no_show").box(_WHERE)
    orders = ORDERS | {scenario.in_turn: words.order(scenario)}
    look: dict[str, Any] = {
        "options": list(orders),
        "format_func": orders.__getitem__,
        "filter_mode": None,
        "help": ORDER_HELP,
    }
    mirror(st.selectbox, "Patients are booked", "order", scenario.in_turn, partial(edit, "in_turn"), _WHERE, **look)
    state.show_problem(_WHERE)
    more = st.expander("More about the list", key="more", on_change="rerun")
    if more.open:
        with more:
            _more(scenario)
    elif also := _also_set(scenario):
        st.caption(f"Also set: {'; '.join(also)}.")
