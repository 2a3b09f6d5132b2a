"""How should I book?"""

import re
from functools import partial

import streamlit as st

from ...display.widgets import elements, state
from ...display.widgets.escaping import literal
from ...display.widgets.typed_inputs import TypedInput
from ...display.words.amounts import joined
from ...display.words.assumptions import without_effect
from ...model.targets import limits_a_wait
from ...scenario import BookedClinic, OneStep, Unbooked
from . import advice, charts, page_inputs, page_overview, tables
from .values import BookingOptions, DiaryOption
from .words import ONE_SESSION, described, finish_time, outcome_sentence, pattern_text, search_notes, session_facts
from .words_advice import booking_advice, capacity_advice, on_simple_rules

_TODAY = "Today"
_BOX, _LIST_HEIGHT = 200, 320  # pixels
_TITLES = {_TODAY: "Today's diary", "Best": "The best diary", "Best simple rule": "The best simple rule"}


def show_diary(option: DiaryOption, title: str) -> None:
    """Its picture, and beside it the same diary as a list to print."""
    slots, file = tables.slot_list(option), re.sub(r"\W+", "-", title.lower().replace("'", ""))
    st.markdown(f"**{title}**")
    picture, listing = st.columns([3, 2])
    with picture:
        page_overview.picture(option, file)
    with listing:
        with st.container(horizontal=True):
            elements.handout_buttons(
                title, joined(described(option.scenario), *session_facts(option.scenario)), slots, file
            )
        st.dataframe(slots, hide_index=True, alt=f"{title}: the slots, with the wait of each", height=_LIST_HEIGHT)


def side_by_side(options: dict[str, DiaryOption], alt: str) -> None:
    st.markdown("\n".join(f"- {name}: {pattern_text(one.scenario, literal)}." for name, one in options.items()))
    elements.table(tables.diaries(options), alt, index=True)


def show_trade_off(scenario: OneStep, found: BookingOptions) -> None:
    with elements.working("Trying other finishes"):
        frontier = advice.trade_off(scenario)
    elements.chart(charts.trade_off(frontier, found.today, found.best), "trade-off")
    by_finish = {finish_time(option): option for option in frontier}
    chosen = st.segmented_control("Finish at", list(by_finish), key=f"finish at {list(by_finish)}", wrap=True)
    if chosen:
        st.markdown(outcome_sentence(by_finish[chosen]))
    elements.apply_button(by_finish[chosen].scenario if chosen else None, "finish", main=False)
    if chosen:
        show_diary(by_finish[chosen], f"The diary that finishes at {chosen}")


def show_better(scenario: OneStep) -> None:
    with elements.working("Trying other times"):
        found = advice.with_the_best_rule(advice.better(scenario))
    suggestion, ways = booking_advice(found, literal), found.suggested | {_TODAY: found.today}
    st.markdown(f"**{suggestion.headline}** {suggestion.detail}")
    with st.container(horizontal=True):
        best = found.best.scenario if "Best" in ways else None
        elements.apply_button(best, "booking", main=suggestion.proposed is not None, label="Apply the best")
        if "Best simple rule" in ways:
            elements.apply_button(found.simple.scenario, "simple rule", main=False, label="Apply the simple rule")
    if notes := joined(*search_notes(found), on_simple_rules(found)):
        st.caption(notes)
    side_by_side({_TODAY: found.today} | ways, "Today's diary beside the better ones")
    shown = elements.choice("Show", list(ways), f"diary of {list(ways)}") if len(ways) > 1 else _TODAY
    show_diary(ways[shown], _TITLES[shown])
    if scenario.session.is_plain and not found.has_a_long_gap:
        folded = st.expander("Waiting against finishing time", key="trade-off", on_change="rerun")
        if folded.open:
            with folded:
                show_trade_off(scenario, found)


def show_capacity(today: DiaryOption) -> None:
    if advice.has_a_long_gap(today.scenario):
        st.markdown(f"**{ONE_SESSION}**")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in ("wait_within", "wait_share"):
            TypedInput("targets", name).box("targets", width=_BOX)
        page_overview.ask_about_overtime("targets")
    state.show_problem("targets")
    if not limits_a_wait(today.targets):
        st.markdown("**Set a target time, to see how many can be booked within it.**")
        return
    with elements.working("Trying fuller diaries"):
        most = advice.most_bookings(today.scenario)
    suggestion = capacity_advice(today, most, literal)
    elements.advise(suggestion, "capacity")
    if most and suggestion.proposed:
        side_by_side({_TODAY: today, "The most": most}, "Today's diary beside the fullest")
        show_diary(most, "The fullest diary")


def show(scenario: OneStep) -> None:
    answer = st.container()
    with st.container(border=True):
        page_inputs.show()
    with answer:
        today = page_overview.answer()
        if isinstance(scenario, Unbooked):
            st.caption("The other pages take this clinic's patients to arrive at random, so their waits differ.")
            for note in without_effect(scenario.as_kind(BookedClinic)):
                st.caption(note)
    views = {
        "Today's slots": partial(show_diary, today, _TITLES[_TODAY]),
        "A better way to book": partial(show_better, scenario),
        "How many can I book?": partial(show_capacity, today),
    }
    elements.tabs("appointments tab", views)


def show_instead(_: BookedClinic) -> None:
    """In place of a page that takes patients to arrive at random."""
    elements.not_for_this_clinic(
        "This page is for patients who arrive at random, and yours are booked.", "appointments"
    )
