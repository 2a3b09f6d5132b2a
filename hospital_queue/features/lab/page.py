"""Overview, Plan, The day, What if and Method, for a laboratory by the clock."""

import streamlit as st

from ...display.widgets import elements
from ...display.widgets.escaping import literal
from ...scenario import TimedLab
from ...scenario.lab_days import WEEKDAYS
from . import advice, charts, page_inputs, tables, words, words_advice
from .values import Answer, Swept


def current(lab: TimedLab) -> Answer:
    with elements.working("Following the samples"):
        return advice.answer(lab)


def _advise(lab: TimedLab) -> None:
    elements.advise_in_a_line(lambda: words_advice.recommendation(advice.fix(lab)), "staffing")


def _typical_day(now: Answer) -> None:
    lab, day = now.scenario, 0
    if lab.period == "week":
        look = {"format_func": lambda name: name[:3], "label_visibility": "collapsed", "wrap": True}
        day = WEEKDAYS.index(elements.choice("Day of the week", WEEKDAYS, "lab weekday", **look))
    runs = advice.typical_runs(lab)
    elements.chart(charts.typical_day(now, runs, day), "typical day")
    if len(charts.runs_on(runs, day)) > charts.MOST_RUNS_DRAWN:
        st.caption("There are too many runs to draw.")
    else:
        st.caption("The runs are those of one typical day, each with how full it is. The queue is the average of all.")
    if lab.demand.deliveries and len(table := tables.deliveries(now, day)):
        elements.table(table, "The time to result for each delivery")


def _week(now: Answer) -> None:
    st.subheader("The week", anchor=False)
    st.markdown(words.overnight(now))
    elements.chart(charts.week(now), "week")


def show_overview(lab: TimedLab) -> None:
    now = current(lab)
    elements.lead(literal(words.verdict(now)))
    fix = st.container(border=True)  # it takes longer than what is below it
    with st.container():
        if now.result:
            elements.show_cards(tables.cards(now))
            st.markdown(tables.worst_delivery(now))
            _typical_day(now)
        if now.result and lab.period == "week":
            _week(now)
        st.caption(words.method(now))
    page_inputs.targets(now)
    with fix:
        _advise(lab)


def show_day(lab: TimedLab) -> None:
    now = current(lab)
    elements.lead(words.overnight(now) if now.result else literal(words.verdict(now)))
    fix = st.container(border=True)
    if now.result:
        _typical_day(now)
    st.caption("To change the couriers or the hours, press “Couriers, hours and steps” in the sidebar.")
    with fix:
        _advise(lab)


def show_plan(lab: TimedLab) -> None:
    now = current(lab)
    elements.lead(literal(words.verdict(now)))
    fix, options = st.container(border=True), st.container()
    page_inputs.targets(now)
    page_inputs.prices(lab)
    with fix:
        _advise(lab)
    with options:
        st.subheader("What each change would do", anchor=False)
        with elements.working("Trying each change"):
            tried = advice.options(lab)
        shown = tables.worth_showing(advice.fix(lab), tried)
        elements.table(tables.options(now, shown), "The changes that the lab could make")
        st.markdown(tables.no_help(now, tried))
        changes = {words_advice.change(lab, one.scenario): one.scenario for one in shown if one.result}
        elements.offer(changes, "lab change")


def show_sweep(lab: TimedLab) -> None:
    headline = st.container()
    what = elements.menu("What changes", list(Swept), lambda one: one.value, "lab lever", width=320)
    with elements.working("Drawing the curves"):
        answers = advice.sweep(lab, what)
    with headline:
        elements.lead(tables.sweep_sentence(what, answers))
    elements.sweep(charts.sweep(what, answers, lab), tables.sweep(what, answers), tables.sweep_numbers(what, answers))


def show_method(lab: TimedLab) -> None:
    elements.lead("The answers are for a lab that works like this.")
    st.markdown("\n".join(f"- {literal(line)}" for line in words.assumptions(lab)))
    st.markdown(
        "No formula covers a lab by the clock, so the app follows a great many made-up samples through it, and marks "
        "each result with ≈. The same lab always gives the same figures. The simulator is tested against queueing "
        "formulas, and against Ciw, an independent simulator."
    )
    st.subheader("What you gave", anchor=False)
    st.markdown("\n".join(f"- **{label}:** {literal(text)}" for label, text in tables.settings(lab).items()))


def show_instead(_: TimedLab) -> None:
    elements.not_for_this_clinic("This page is not for a lab with couriers, hours or further steps.")
