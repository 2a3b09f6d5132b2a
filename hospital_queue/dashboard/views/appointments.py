"""How should I book?"""

from dataclasses import replace

import streamlit as st

from hospital_queue.answers import diary_answers
from hospital_queue.answers.values import BookingOptions, DiaryOption
from hospital_queue.dashboard import booked_overview, diary_inputs, elements, state, target_inputs
from hospital_queue.planning.targets import limits_a_wait
from hospital_queue.presentation import diary_tables
from hospital_queue.presentation.charts import diary_charts
from hospital_queue.presentation.text import diary_sentences
from hospital_queue.presentation.text.assumptions import without_effect
from hospital_queue.scenario import Scenario


def show_slots(option: DiaryOption, name: str) -> None:
    slots = diary_tables.slot_list(option)
    with st.container(horizontal=True):
        elements.handout_buttons("Booking slots", diary_sentences.described(option.scenario), slots, name)
    st.dataframe(slots, hide_index=True, alt="The slots, with the patients and the wait of each", width=420)


def side_by_side(options: dict[str, DiaryOption], alt: str) -> None:
    st.markdown("\n".join(f"- {name}: {diary_sentences.pattern_text(one.scenario)}" for name, one in options.items()))
    elements.table(diary_tables.diaries(options), alt, index=True)


def show_trade_off(scenario: Scenario, found: BookingOptions) -> None:
    st.markdown("**Waiting against finishing time**")
    with elements.working("Trying other finishes"):
        frontier = diary_answers.trade_off(scenario)
    elements.chart(diary_charts.trade_off(frontier, found.today, found.best), "trade-off")
    by_finish = {diary_sentences.finish_time(option): option for option in frontier}
    chosen = st.segmented_control("Finish at", list(by_finish), key=f"finish at {list(by_finish)}", wrap=True)
    if chosen:
        st.markdown(diary_sentences.outcome_sentence(by_finish[chosen]))
    elements.apply_button(by_finish[chosen].scenario if chosen else None, "finish", main=False)


def show_today(today: DiaryOption) -> None:
    chart, slots = st.columns([3, 2])
    with chart:
        elements.chart(diary_charts.waits_by_time({"Today": today}), "waits by time")
    with slots:
        show_slots(today, "slots")


def show_better(scenario: Scenario) -> None:
    with elements.working("Trying other times"):
        found = diary_answers.better(scenario)
    advice, ways = diary_sentences.booking_advice(found), diary_tables.ways_to_book(found)
    st.markdown(f"**{advice.headline}** {advice.detail}")
    with st.container(horizontal=True):
        elements.apply_button(advice.proposed, "booking", label="Apply the best")
        if "Best simple rule" in ways and diary_sentences.worth_changing(found.today, found.simple):
            elements.apply_button(found.simple.scenario, "simple rule", main=False, label="Apply the simple rule")
    if diary_answers.has_a_break(scenario):
        st.caption(diary_sentences.HAS_A_BREAK)
    side_by_side(ways, "Today's diary beside the better ones")
    charts, slots = st.columns([3, 2])
    with slots:
        offered = [name for name in ways if name != "Today"] if advice.proposed else ["Today"]
        chosen = offered[0]
        if len(offered) > 1:
            chosen = st.segmented_control("Slots of", offered, default=chosen, required=True, key="slots of")
        show_slots(ways[chosen], "better-slots")
    with charts:
        elements.chart(diary_charts.waits_by_time(ways), "waits of each")
        if not diary_answers.has_a_break(scenario):
            show_trade_off(scenario, found)


def show_capacity(scenario: Scenario) -> None:
    if diary_answers.has_a_break(scenario):
        st.markdown(f"**{diary_sentences.ONE_SESSION}**")
        return
    target_inputs.show(("wait_within", "wait_share", "max_overtime"))
    if not limits_a_wait(scenario.targets):
        st.markdown("**Set a target time, to see how many can be booked within it.**")
        return
    with elements.working("Trying fuller diaries"):
        most = diary_answers.most_bookings(scenario)
    elements.advise(diary_sentences.capacity_advice(scenario, most), "capacity")
    one_more = f"One more {scenario.words.kind.stations.one}"
    named = {"Today": diary_answers.option(scenario), "The most": most.now, one_more: most.one_more_station}
    fullest = {name: option for name, option in named.items() if option}
    side_by_side(fullest, "Today's diary beside the fullest ones")
    if most.now:
        show_slots(most.now, "fullest-slots")


scenario, answer = state.scenario(), st.container()
with st.container(border=True):
    diary_inputs.show()
with answer:
    today = booked_overview.answer()
    if not scenario.booked:
        st.caption("The other pages take this clinic's patients to arrive at random, so their waits differ.")
        for note in without_effect(scenario, in_a_diary=True):
            st.caption(note)
scenario = replace(scenario, targets=today.scenario.targets)
waits, better, capacity = st.tabs(
    ["Today's slots", "A better way to book", "How many can I book?"], key="appointments tab", on_change="rerun"
)
if waits.open:
    with waits:
        show_today(today)
if better.open:
    with better:
        show_better(scenario)
if capacity.open:
    with capacity:
        show_capacity(scenario)
