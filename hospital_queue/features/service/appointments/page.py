"""How should I book?"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from ....display.widgets import elements, state
from ....display.widgets.escaping import literal
from ....display.widgets.typed_inputs import TypedInput
from ....display.words.amounts import duration, joined
from ....display.words.assumptions import without_effect
from ....display.words.recommending import Advice
from ....scenario import OneStep, Scenario, Service
from ....scenario.diaries import USUAL_OVERTIME, HasADiary, a_day_of, overtime_allowed, with_the_bookings_of
from ....scenario.one_step import Unbooked
from ....scenario.released.booked import Booked
from .. import page as service_page
from .. import tables as service_tables
from ..editor import page_aims, page_bookings
from ..editor.page_boxes import Editor
from ..words_facts import day_name
from . import advice, charts, page_diary, page_inputs, tables
from .choosing import is_one_queue
from .options import of_an_answer
from .values import BookingOptions, DiaryOption
from .words import ONE_SESSION, diary_sentence, finish_time, outcome_sentence, pattern_text, search_notes
from .words_advice import booking_advice, capacity_advice, on_simple_rules

Put = Callable[[Any], Scenario]
"""Gives the visitor's scenario, with the diary of the one that it is passed."""
_TODAY = "Today"
_BOX, _WIDE_BOX = 200, 320  # pixels
_TITLES = {_TODAY: "Today's diary", "Best": "The best diary", "Best simple rule": "The best simple rule"}


def _side_by_side(options: dict[str, DiaryOption], alt: str) -> None:
    st.markdown("\n".join(f"- {name}: {pattern_text(one.scenario, literal)}." for name, one in options.items()))
    elements.table(tables.diaries(options), alt, index=True)


def _trade_off(found: BookingOptions, put: Put) -> None:
    with elements.working("Trying other finishes"):
        frontier = advice.trade_off(found.today.scenario)
    elements.chart(charts.trade_off(frontier, found.today, found.best), "trade-off")
    by_finish = {finish_time(option): option for option in frontier}
    chosen = st.segmented_control("Finish at", list(by_finish), key=f"finish at {list(by_finish)}", wrap=True)
    if chosen:
        st.markdown(outcome_sentence(by_finish[chosen], literal))
    elements.apply_button(put(by_finish[chosen].scenario) if chosen else None, "finish", main=False)
    if chosen:
        page_diary.show(by_finish[chosen], f"The diary that finishes at {chosen}")


def _better(scenario: HasADiary, put: Put) -> None:
    with elements.working("Trying other times"):
        found = advice.with_the_best_rule(advice.better(scenario))
    suggestion, ways = booking_advice(found, literal), found.suggested | {_TODAY: found.today}
    st.markdown(f"**{suggestion.headline}** {suggestion.detail}")
    with st.container(horizontal=True):
        best = put(found.best.scenario) if "Best" in ways else None
        elements.apply_button(best, "booking", main=suggestion.proposed is not None, label="Apply the best")
        if "Best simple rule" in ways:
            elements.apply_button(put(found.simple.scenario), "simple rule", main=False, label="Apply the simple rule")
    if notes := joined(*search_notes(found), on_simple_rules(found)):
        st.caption(notes)
    _side_by_side({_TODAY: found.today} | ways, "Today's diary beside the better ones")
    shown = elements.choice("Show", list(ways), f"diary of {list(ways)}") if len(ways) > 1 else _TODAY
    page_diary.show(ways[shown], _TITLES[shown])
    if is_one_queue(scenario) and not found.has_a_long_gap:
        folded = st.expander("Waiting against finishing time", key="trade-off", on_change="rerun")
        if folded.open:
            with folded:
                _trade_off(found, put)


def _ask_for_limits(scenario: Scenario) -> None:
    if isinstance(scenario, Service):
        page_aims.ask_for_targets(Editor.live(scenario, "targets"))
        return
    overtime, usual = TypedInput("targets", "max_overtime"), f"{duration(USUAL_OVERTIME, 'minute')}, unless you say"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in ("wait_within", "wait_share"):
            TypedInput("targets", name).box("targets", width=_BOX)
        overtime.box("targets", f"Average overtime allowed, {overtime.suffix}", placeholder=usual, width=_WIDE_BOX)
    state.show_problem("targets")


def _capacity(today: DiaryOption, put: Put) -> None:
    if advice.has_a_long_gap(today.scenario):
        st.markdown(f"**{ONE_SESSION}**")
        return
    _ask_for_limits(state.scenario())
    if overtime_allowed(today.scenario) == math.inf:
        st.markdown("**Add a target for overtime, to see how many can be booked within it.**")
        return
    with elements.working("Trying fuller diaries"):
        most = advice.most_bookings(today.scenario)
    suggestion = capacity_advice(today, most, literal)
    elements.advise(suggestion._replace(proposed=suggestion.proposed and put(suggestion.proposed)), "capacity")
    if most and suggestion.proposed:
        _side_by_side({_TODAY: today, "The most": most}, "Today's diary beside the fullest")
        page_diary.show(most, "The fullest diary")


def _tabs(today: DiaryOption, put: Put) -> None:
    views = {
        "Today's slots": partial(page_diary.show, today, _TITLES[_TODAY]),
        "A better way to book": partial(_better, today.scenario, put),
        "How many can I book?": partial(_capacity, today, put),
    }
    elements.tabs("appointments tab", views)


def _on_booking(scenario: Booked) -> Advice:
    found = advice.better(scenario)
    said = booking_advice(found)
    return said._replace(detail=joined(said.detail, *search_notes(found)))


def show(scenario: OneStep) -> None:
    """For the paper's model, and for a released booked clinic that no service can say."""
    answer = st.container()
    with st.container(border=True):
        page_inputs.show()
    with answer:
        with elements.working("Following the diary"):
            today = advice.option(scenario)
        elements.lead(diary_sentence(today))
        if isinstance(scenario, Booked):
            elements.advise_in_a_line(partial(_on_booking, scenario), "diary")
        with st.container():
            elements.cards(today.result, tables.cards(scenario))
            page_diary.details(today)
            elements.estimate_caption(today.result)
        if isinstance(scenario, Unbooked):
            st.caption("The other pages take this clinic's patients to arrive at random, so their waits differ.")
            for note in without_effect(scenario.as_kind(Booked)):
                st.caption(note)
    _tabs(today, lambda changed: changed)


def _which_day(service: Service) -> int:
    booked = {day_name(service, day): number for number, day in enumerate(service.days) if day.bookings and day.hours}
    first = next(iter(booked.values()), 0)
    return booked[elements.menu("Day", list(booked), str, "day to book", width=_WIDE_BOX)] if len(booked) > 1 else first


def show_service(service: Service) -> None:
    if not service.has_bookings:
        why = f"Your {service.kind.clinic} has no bookings. To add some, tick “Some have appointments” in Set up."
        elements.not_for_this_clinic(literal(why), "set_up")
        return
    number = _which_day(service)
    one_day = a_day_of(service, number)
    now = service_page.current(one_day)
    service_page.show_verdict(now)
    with st.container():
        service_page.show_cards(service_tables.cards(now))
        if now.result:
            page_diary.details(of_an_answer(now))
    with st.expander("Change the bookings"):
        editor = Editor.live(service, "diary")
        page_bookings.ask_who_is_booked(editor.at("types"))
        page_bookings.ask_for_slots(editor.at("slots"))
    if now.result and one_day.demand.repeats:
        page_diary.show(of_an_answer(now), _TITLES[_TODAY])
        st.caption("Other times are suggested only for a day that starts empty, and finishes those who are there.")
    elif now.result:
        _tabs(of_an_answer(now), partial(with_the_bookings_of, service, number))


def show_instead(_: Booked) -> None:
    """In place of a page that takes patients to arrive at random."""
    elements.not_for_this_clinic(
        "This page is for patients who arrive at random, and yours are booked.", "appointments"
    )
