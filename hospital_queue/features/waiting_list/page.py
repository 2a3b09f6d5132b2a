"""Overview, What if, Plan and Method, and the pasting on Your data, for a waiting list."""

import streamlit as st

from ...display.widgets import elements, own_inputs
from ...display.widgets.escaping import literal
from ...display.words.amounts import joined
from ...model.list_past import last_year
from ...scenario import ReferralList
from ...scenario.list_so_far import with_slots_for_its_removals
from . import advice, charts, page_inputs, tables, words, words_advice, words_doubts, words_follow_ups, words_past
from .options import options
from .values import Answer, Swept


def _lead(scenario: ReferralList) -> Answer:
    with elements.working("Following the list"):
        now = advice.answer(scenario)
    for warning in words_past.warnings(now):
        st.warning(warning, icon=":material/warning:")
    if note := words_past.old_list(scenario):
        st.info(note, icon=":material/history:")
    if more := with_slots_for_its_removals(scenario):
        elements.apply_button(more, "removals", main=False, label=f"Use {more.slots:,.0f} slots")
    if words_past.disagreement(last_year(scenario.past)):
        page_inputs.work_it_out_again(scenario)
    elements.lead(words.outlook(now))
    return now


def _advise(scenario: ReferralList, with_doubts: bool) -> None:
    elements.advise_in_a_line(lambda: words_advice.recommendation(advice.fix(scenario)), "slots")
    found = advice.fix(scenario)
    if balance := words_follow_ups.balance(found):
        st.markdown(balance)
    moves = words_doubts.how_much_it_moves(found, advice.doubts(scenario)) if with_doubts else ""
    st.caption(joined(moves, words.assumed(scenario), words_past.what_would_help(scenario)))


def _follow_ups(scenario: ReferralList) -> None:
    found = advice.fix(scenario)
    st.subheader("Follow-ups", anchor=False)
    st.markdown(words_follow_ups.wave(found))
    with st.grid(2, min_column_width=380):
        elements.chart(charts.falling_due(found), "falling due")
        elements.chart(charts.overdue(found), "overdue")


def show_overview(scenario: ReferralList) -> None:
    now, box = _lead(scenario), st.container(border=True)
    elements.show_cards(tables.cards(now), width=260)
    with box:
        _advise(scenario, with_doubts=True)
    tried = advice.rehearsal(scenario)
    st.caption(literal(words_past.checked_against_the_past(scenario, tried)))
    if not words_past.disagreement(last_year(scenario.past)):
        page_inputs.work_it_out_again(scenario)
    with st.grid(2, min_column_width=380):
        elements.chart(charts.size(now, advice.doubts(scenario), tried), "size")
        elements.chart(charts.share(now, advice.doubts(scenario)), "share")
    if scenario.has_follow_ups:
        _follow_ups(scenario)
    st.subheader("Who is waiting, now and then", anchor=False)
    elements.chart(charts.who_is_waiting(now), "who is waiting")
    elements.csv_button(tables.weeks_that_apply(now), "list-by-week")
    page_inputs.targets(scenario)


def show_plan(scenario: ReferralList) -> None:
    planned = _lead(scenario).scenario
    with st.container(border=True):
        _advise(scenario, with_doubts=False)
    st.subheader("Ways to meet the target", anchor=False)
    with elements.working("Trying each change"):
        tried = options(planned)
    st.caption(words_advice.each_row(tried))
    elements.table(tables.options(planned, tried), "Ways to meet the target")
    changes = {words_advice.change(planned, one): one.then.scenario for one in tried if one.then}
    elements.offer({said: then for said, then in changes.items() if then != planned}, "list change")
    page_inputs.targets(scenario)
    st.subheader("Your prices", anchor=False)
    prices = ["slot_price", "follow_up_price"] if scenario.follow_ups_have_slots else ["slot_price"]
    own_inputs.row(scenario, prices, "list prices")


def show_sweep(scenario: ReferralList) -> None:
    headline = st.container()
    what = elements.menu("What changes", list(Swept), tables.swept_title, "list lever", width=320)
    with elements.working("Drawing the curves"):
        answers = advice.sweep(scenario, what)
    with headline:
        elements.lead(tables.sweep_sentence(what, answers))
    elements.sweep(
        charts.sweep(what, answers, advice.with_its_slots(scenario)),
        tables.sweep(what, answers),
        tables.sweep_numbers(what, answers),
    )


def show_bands(scenario: ReferralList) -> None:
    now = advice.answer(scenario)
    elements.lead(words.today(now))
    page_inputs.bands(scenario)
    elements.chart(charts.who_is_waiting(now), "who is waiting")


def show_method(scenario: ReferralList) -> None:
    elements.lead("The answers are for a list that works like this.")
    st.markdown("\n".join(f"- {line}" for line in words.assumptions(scenario)))
    st.markdown(f"{words.METHOD}\n\n{words_advice.METHOD}")
    st.subheader("What you gave", anchor=False)
    st.markdown("\n".join(f"- **{label}:** {text}" for label, text in tables.settings(scenario).items()))


def show_instead(_: ReferralList) -> None:
    elements.not_for_this_clinic("This page is not for a waiting list.")
