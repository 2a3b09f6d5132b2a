"""A waiting list's inputs."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ...display.widgets import state
from ...display.widgets.controls import mirror
from ...display.widgets.own_inputs import BOX, OwnInput, own_input
from ...display.widgets.typed_inputs import slider_and_box
from ...display.words.amounts import lower
from ...model.errors import Refused
from ...model.inputs import inputs_of
from ...model.list_past import YEARS
from ...scenario import ReferralList
from ...scenario.bands import bands_in, bands_text
from ...scenario.list_so_far import (
    A_YEAR_AGO,
    IN_TIME_TODAY,
    read_with_todays_numbers,
    share_in_time,
    typed_a_year_ago,
    with_a_year_ago,
    with_past,
    with_share_in_time,
)
from ...scenario.list_text import TEMPLATE_EXAMPLE, template_in, wait_in
from ...scenario.referral_list import MOST_CLOSED, ORDERS, YEAR
from ...scenario.units import tidied
from . import tables, words

BANDS_LABEL = "The list by weeks waited, a band on each line"
BANDS_EXAMPLE = "0-6 weeks: 900\n6-13 weeks: 400\n13+ weeks: 100"
BANDS_HELP = (
    "Paste two columns from a spreadsheet, or type them. Bands may be in weeks or months. Patients are spread evenly "
    "within a band. A last band such as 52+ is given an end, which you can see and change on Your data."
)
ORDER_HELP = "“Mostly” gives 4 slots in 5 to whoever has waited longest, and the rest as patients choose their dates."
TEMPLATE_LABEL, CLINICS_LABEL = "Template for one clinic", "Clinics a week"
TEMPLATE_HELP = (
    f"Such as “{TEMPLATE_EXAMPLE}”, or one number for a session or a theatre list. The advice is then in whole clinics."
)
WAIT_LABEL, URGENT_WAIT_LABEL = "Their wait", "Urgent patients are seen within"
WAIT_HELP = (
    "Such as “within 18 weeks”, “under 42 days” or “3 months”. A wait of exactly 126 days is within 18 weeks, and is "
    "not under 18 weeks. That matters when the list comes from a file of referral dates."
)
_WHERE, _TARGETS = "list", "list target"
_FOLLOW_UPS, _SO_FAR, _MORE = "More about follow-ups", "The list so far", "More about the list"
_FOLDED = {
    _FOLLOW_UPS: ("follow_up_after", "follow_up_slots", "overdue", "follow_ups_due"),
    _SO_FAR: ("leave",),
    _MORE: ("rebook", "growth", "kept_for_longest"),
}


def _editing(control: str, change: Callable[[ReferralList, Any], ReferralList]) -> Callable[[Any], None]:
    """Return a setter that makes this change to the list as it then is."""
    return lambda value: state.edit(change(state.referral_list(), value), control)


def _set_bands(text: str) -> None:
    state.edit(state.referral_list().changed(bands=bands_in(text), source=None), "bands")


def bands(scenario: ReferralList) -> None:
    """What could not be read stays in the box, to be put right."""
    with st.form("bands", border=False):
        shown = bands_text(scenario.bands)
        look: dict[str, Any] = {"placeholder": BANDS_EXAMPLE, "help": BANDS_HELP, "height": 190, "width": 420}
        st.text_area(BANDS_LABEL, shown, key=(key := f"bands {shown}"), **look)
        use = state.after_edits(state.attempt, "bands", lambda: _set_bands(st.session_state[key]))
        st.form_submit_button("Use these", on_click=use, icon=":material/check:")
    state.show_problem("bands")


def targets(scenario: ReferralList) -> None:
    st.subheader("Your targets" if scenario.urgent else "Your target", anchor=False)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        own_input(scenario, "share").box(_TARGETS, width=BOX)
        set_wait = _editing("within", lambda now, text: now.with_wait(wait_in(text)))
        mirror(st.text_input, WAIT_LABEL, "wait", scenario.wait.text, set_wait, _TARGETS, help=WAIT_HELP, width=BOX)
        own_input(scenario, "by").box(_TARGETS, width=BOX)
    if scenario.urgent:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            own_input(scenario, "urgent_share").box(_TARGETS, width=BOX)
            set_wait = _editing("urgent_within", lambda now, text: now.with_urgent_wait(wait_in(text)))
            mirror(
                st.text_input,
                URGENT_WAIT_LABEL,
                "urgent wait",
                scenario.urgent_wait.text,
                set_wait,
                _TARGETS,
                width=2 * BOX,
            )
    state.show_problem(_TARGETS)
    if note := words.by_weeks_note(scenario):
        st.caption(note)


def _with_slots(scenario: ReferralList, count: float | None, name: str) -> ReferralList:
    """The count is of clinics, if their size is known."""
    if count is None and name == "slots":
        return scenario
    return scenario.changed(**{name: count and tidied(count * (scenario.clinic_size or 1))})


def _slots_input(scenario: ReferralList, name: str, in_clinics: str) -> OwnInput:
    spec, slots = inputs_of(scenario)[name], getattr(scenario, name)
    spec = replace(spec, optional=True) if scenario.find_slots else spec
    if scenario.clinic_size:
        spec, slots = (
            replace(spec, label=in_clinics, help="Each has the places below."),
            slots and slots / scenario.clinic_size,
        )
    return OwnInput(spec, None if scenario.find_slots else slots, _editing(name, partial(_with_slots, name=name)))


def _slots(scenario: ReferralList) -> None:
    slots = _slots_input(scenario, "slots", CLINICS_LABEL)
    if scenario.find_slots:
        slots.box(_WHERE, placeholder="Left to be found")
    else:
        slider_and_box(slots, f"Slots: {words.slots_text(scenario)}" if scenario.changes_slots else "")
    set_template = _editing(
        "template", lambda now, text: now.with_template(template_in(text) if text.strip() else None)
    )
    look: dict[str, Any] = {"placeholder": f"e.g. {TEMPLATE_EXAMPLE}", "help": TEMPLATE_HELP}
    shown = scenario.template.text if scenario.template else ""
    mirror(st.text_input, TEMPLATE_LABEL, "template", shown, set_template, _WHERE, **look)


def _order(scenario: ReferralList) -> None:
    orders = ORDERS | {scenario.in_turn: words.order(scenario)}
    look: dict[str, Any] = {"options": list(orders), "format_func": orders.__getitem__, "filter_mode": None}
    setter = _editing("in_turn", lambda now, in_turn: replace(now, in_turn=in_turn))
    mirror(st.selectbox, "Patients are booked", "order", scenario.in_turn, setter, _WHERE, help=ORDER_HELP, **look)


def _counted_on(scenario: ReferralList, day: dt.date | None) -> ReferralList:
    if day is None:
        raise Refused("“Counted on” needs a date")
    return replace(scenario, counted=day.isoformat(), source=None)


def work_it_out_again(scenario: ReferralList) -> None:
    """The past keeps the numbers that it was read with, so that trying other slots does not change what happened."""
    is_a_plan = scenario.find_slots or scenario.changes_slots
    if not is_a_plan and (again := read_with_todays_numbers(scenario)) != scenario:
        label = f"Work out last year again, as if it had {words.amount(scenario, scenario.slots)} a week"
        explanation = "It takes all the sidebar's numbers as last year's. Do not press it if you are only trying one."
        st.button(label, on_click=state.after_edits(state.apply, again, "past"), help=explanation)


def _so_far(scenario: ReferralList) -> None:
    days: dict[str, Any] = {"min_value": dt.date(YEARS[0], 1, 1), "max_value": dt.date(YEARS[-1], 12, 31)}
    mirror(
        st.date_input, "Counted on", "counted on", scenario.date(0), _editing("counted", _counted_on), _SO_FAR, **days
    )
    OwnInput(IN_TIME_TODAY, share_in_time(scenario), _editing("bands", with_share_in_time)).box(_SO_FAR)
    if scenario.past and typed_a_year_ago(scenario) is None:
        forget = state.after_edits(state.apply, with_past(scenario, ()), "past")
        st.button(f"Forget the {len(scenario.past)} past counts", on_click=forget)
    else:
        OwnInput(A_YEAR_AGO, typed_a_year_ago(scenario), _editing("past", with_a_year_ago)).box(_SO_FAR)


def _closed_and_later(scenario: ReferralList) -> None:
    weeks: dict[str, Any] = {"options": range(1, YEAR + 1), "format_func": partial(words.week_text, scenario)}
    weeks |= {"max_selections": MOST_CLOSED, "placeholder": "No week", "help": "They have no slots, in every year."}
    set_closed = _editing("closed", ReferralList.closed_in)
    mirror(st.multiselect, "Closed weeks", "closed weeks", scenario.closed_weeks, set_closed, _MORE, **weeks)
    if scenario.find_slots:
        return
    own_input(scenario, "for_weeks").box(_MORE)
    _slots_input(scenario, "later_slots", "Clinics a week after that").box(_MORE)
    if not scenario.changes_slots and (scenario.for_weeks or scenario.later_slots is not None):
        st.caption(":material/info: The slots change only once both are given.")


def _folded(scenario: ReferralList, title: str, ask_first: Callable[[ReferralList], None] | None = None) -> None:
    """While it is closed, it says which of its inputs are set."""
    fold = st.expander(title, key=title, on_change="rerun")
    if fold.open:
        with fold:
            if ask_first:
                ask_first(scenario)
            for name in _FOLDED[title]:
                own_input(scenario, name, tables.label_of(scenario, name)).box(title)
            state.show_problem(title)
        return
    also = tables.if_given(scenario, *_FOLDED[title])
    also |= {"Closed": words.closed_text(scenario)} if title == _MORE and scenario.closed else {}
    if also:
        st.caption(f"Also set: {'; '.join(f'{lower(label)} ({text})' for label, text in also.items())}.")


def ask(scenario: ReferralList) -> None:
    """In the sidebar."""
    slider_and_box(own_input(scenario, "referrals", "Routine referrals a week" if scenario.urgent else ""))
    own_input(scenario, "urgent").box(_WHERE)
    _slots(scenario)
    waiting = _editing("waiting", lambda now, total: replace(now.with_waiting(total), source=None))
    OwnInput(inputs_of(scenario)["waiting"], scenario.waiting, waiting).box(_WHERE)
    own_input(scenario, "follow_ups").box(_WHERE)
    own_input(scenario, "no_show").box(_WHERE)
    _order(scenario)
    state.show_problem(_WHERE)
    if scenario.has_follow_ups or scenario.follow_up_slots is not None:
        _folded(scenario, _FOLLOW_UPS)
    _folded(scenario, _SO_FAR, _so_far)
    _folded(scenario, _MORE, _closed_and_later)
