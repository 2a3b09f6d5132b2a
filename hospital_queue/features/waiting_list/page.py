"""Overview, What if, Plan and Method, and the pasting on Your data, for a waiting list."""

import streamlit as st

from ...display.widgets import elements, own_inputs
from ...scenario import ReferralList
from . import advice, charts, page_inputs, tables, words, words_advice
from .values import Answer, Swept


def _lead(scenario: ReferralList) -> Answer:
    with elements.working("Following the list"):
        now = advice.answer(scenario)
    elements.lead(words.verdict(now))
    return now


def _advise(scenario: ReferralList, with_doubts: bool) -> None:
    with st.container(border=True):
        elements.advise_in_a_line(lambda: words_advice.recommendation(advice.fix(scenario)), "slots")
        if with_doubts:
            st.caption(words_advice.how_much_it_moves(advice.fix(scenario), advice.doubts(scenario)))
        st.caption(words.assumed(scenario))


def _target(scenario: ReferralList) -> None:
    st.subheader("Your target", anchor=False)
    own_inputs.row(scenario, ["share", "within", "by"], "list target")


def show_overview(scenario: ReferralList) -> None:
    now = _lead(scenario)
    _advise(scenario, with_doubts=True)
    elements.show_cards(tables.cards(now), width=190)
    with st.grid(2, min_column_width=380):
        elements.chart(charts.size(now, advice.doubts(scenario)), "size")
        elements.chart(charts.share(now, advice.doubts(scenario)), "share")
    st.subheader("Who is waiting, now and then", anchor=False)
    elements.chart(charts.who_is_waiting(now), "who is waiting")
    elements.csv_button(tables.week_numbers(now), "list-by-week")
    _target(scenario)


def show_plan(scenario: ReferralList) -> None:
    _lead(scenario)
    _advise(scenario, with_doubts=False)
    st.subheader("Ways to meet the target", anchor=False)
    with elements.working("Trying each change"):
        tried = advice.options(scenario)
    st.caption(words_advice.EACH_ROW)
    elements.table(tables.options(scenario, tried), "Ways to meet the target")
    changes = {words_advice.change(scenario, one): one.then.scenario for one in tried if one.then}
    elements.offer({said: then for said, then in changes.items() if then != scenario}, "list change")
    _target(scenario)
    st.subheader("Your clinics and prices", anchor=False)
    own_inputs.row(scenario, ["clinic_size", "slot_price"], "list prices")


def show_sweep(scenario: ReferralList) -> None:
    headline = st.container()
    what = elements.menu("What changes", list(Swept), tables.swept_title, "list lever", width=320)
    with elements.working("Drawing the curves"):
        answers = advice.sweep(scenario, what)
    with headline:
        elements.lead(tables.sweep_sentence(what, answers))
    elements.sweep(
        charts.sweep(what, answers, scenario), tables.sweep(what, answers), tables.sweep_numbers(what, answers)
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
