"""Overview, Plan, What if and Method, for a clinic of several steps."""

from dataclasses import replace
from functools import partial

import streamlit as st

from ...display.widgets import elements, state
from ...display.widgets.controls import mirror_number
from ...display.widgets.escaping import literal
from ...scenario import HOURS, SeveralSteps
from ...scenario.units import tidied
from . import advice, charts, page_targets, tables, words, words_advice
from .values import Answer
from .wording import noun

_BOX = 190  # pixels


def current(scenario: SeveralSteps) -> Answer:
    with elements.working("Following the patients"):
        return advice.answer(scenario)


def show_cards(now: Answer) -> None:
    if shown := tables.cards(now):
        elements.show_cards([(replace(one, help=literal(one.help)), value, note) for one, value, note in shown])


def _advise(scenario: SeveralSteps) -> None:
    elements.advise_in_a_line(lambda: words_advice.recommendation(advice.fix(scenario)), "staffing")


def show_overview(scenario: SeveralSteps) -> None:
    with st.container():
        if scenario.illustrative:
            st.caption("This is a made-up example, with example prices. Change its steps, or set up your own clinic.")
    now = current(scenario)
    elements.lead(literal(words.verdict(now)))
    fix = st.container(border=True)  # it takes longer than what is below it
    with st.container():
        show_cards(now)
    flow, time = st.columns([3, 2])
    with flow:
        elements.chart(charts.flow(now), "flow")
    if now.result:
        with time:
            elements.chart(charts.time_spent(now), "time spent")
    st.caption(words.method(now))
    st.subheader("Your targets", anchor=False)
    page_targets.show(now)
    with fix:
        _advise(scenario)


def _set_price(name: str, typed: float | None) -> None:
    now = state.several_steps()
    state.edit(now.with_price(name, tidied((typed or 0) * HOURS[now.unit])), f"price of {name}")


def _prices(scenario: SeveralSteps) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for one in scenario.resources:
            price = tidied(one.price / HOURS[scenario.unit]) or None
            hint = f"Example: {price:g}" if price and scenario.illustrative else "Not set"
            label, setter = literal(f"One {noun(one.name).one}, an hour"), partial(_set_price, one.name)
            shown = None if scenario.illustrative else price
            mirror_number(
                label, f"price of {one.name}", shown, setter, "prices", value=None, placeholder=hint, width=_BOX
            )
    state.show_problem("prices")


def _options(now: Answer) -> None:
    with elements.working("Trying each kind of staff alone"):
        alone = advice.each_alone(now.scenario)
    if meeting := tables.meeting_targets(advice.fix(now.scenario), alone):
        st.subheader("Options that meet your targets", anchor=False)
        elements.table(tables.options(now, meeting), "The options that meet the targets")
    if never := tables.never_enough(alone):
        st.markdown(literal(never))


def show_plan(scenario: SeveralSteps) -> None:
    now = current(scenario)
    elements.lead(literal(words.verdict(now)))
    fix, options, margins = st.container(border=True), st.container(), st.container()
    st.subheader("Your targets", anchor=False)
    page_targets.show(now)
    st.subheader("Your prices", anchor=False)
    _prices(scenario)
    with fix:
        _advise(scenario)
    with margins:
        st.subheader("One more, or one fewer", anchor=False)
        with elements.working("Trying one more and one fewer"):
            nearby = advice.one_more_and_fewer(scenario)
        elements.table(tables.options(now, [now, *nearby]), "What one more or one fewer of each does")
    with options:
        _options(now)


def show_sweep(scenario: SeveralSteps) -> None:
    headline, levers = st.container(), {words.lever_name(lever): lever for lever in advice.levers(scenario)}
    lever = levers[elements.menu("What changes", list(levers), str, "lever", width=320)]
    with elements.working("Drawing the curves"):
        answers = advice.sweep(scenario, lever)
    with headline:
        elements.lead(literal(words.sweep_sentence(lever, answers)))
    elements.sweep(
        charts.sweep(lever, answers, scenario), tables.sweep(lever, answers), tables.sweep_numbers(lever, answers)
    )


def show_method(scenario: SeveralSteps) -> None:
    elements.lead("The answers are for a clinic that works like this.")
    st.markdown("\n".join(f"- {literal(line)}" for line in words.assumptions(scenario)))
    st.markdown(
        "No formula covers a clinic of several steps, so the app follows a great many made-up patients through it, and "
        "marks each result with ≈. The same clinic always gives the same figures. Every option meets the same "
        "patients, and advice is then confirmed on fresh ones. The simulator is tested against queueing formulas, "
        "and against Ciw, an independent simulator."
    )
    st.subheader("What you gave", anchor=False)
    st.markdown(
        "\n".join(f"- **{literal(label)}:** {literal(text)}" for label, text in tables.settings(scenario).items())
    )


def show_instead(_: SeveralSteps) -> None:
    """In place of a page that is for a clinic of one step."""
    elements.not_for_this_clinic("This page is for a clinic of one step, and yours has several steps or types.")
