"""Overview, Plan, What if and Method, for any service. What is its own comes in as `Panels`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from ...display.widgets import elements
from ...display.widgets.escaping import literal
from ...display.words.amounts import Card
from ...display.words.standing import Standing
from ...scenario import Service
from . import advice, charts, tables, words, words_advice
from .values import Answer, AnyAnswer
from .words_changes import change

S = TypeVar("S", bound=Service)


class Panels(NamedTuple):
    """Each draws its part of a page, and is given the answer."""

    picture: Callable[[Any], None]
    targets: Callable[[Any], None]
    prices: Callable[[Any], None]


def current(service: S) -> Answer[S]:
    with elements.working(f"Following the {service.kind.people.many}"):
        return advice.answer(service)


def show_cards(shown: Sequence[Card]) -> None:
    escaped = [
        (replace(one, label=literal(one.label), help=literal(one.help)), value, note) for one, value, note in shown
    ]
    if escaped:
        elements.show_cards(escaped)


def show_verdict(now: AnyAnswer) -> None:
    standing = Standing.MISSED if now.overloads else words.worst_standing(now)
    with st.container(gap=None):
        if standing:
            st.markdown(elements.badge(standing, words.in_brief(now)))
        elements.lead(literal(words.verdict(now)))


def advise(service: Service) -> None:
    elements.advise_in_a_line(lambda: words_advice.recommendation(advice.fix(service)), "staffing")


def _targets(panels: Panels, now: AnyAnswer) -> None:
    st.subheader("Your targets", anchor=False)
    panels.targets(now)


def show_overview(panels: Panels, service: Service) -> None:
    with st.container():
        if service.illustrative:
            st.caption("This is a made-up example, with example prices. Change its steps, or set up your own clinic.")
    now = current(service)
    show_verdict(now)
    fix = st.container(border=True)  # it takes longer than what is below it
    with st.container():
        panels.picture(now)
    _targets(panels, now)
    with fix:
        advise(service)


def _options(now: AnyAnswer) -> None:
    with elements.working("Trying each change alone"):
        found = advice.options(now.scenario)
    if shown := found.worth_showing:
        st.subheader("What each change would do", anchor=False)
        elements.table(tables.options(now, shown), "The changes that could be made")
    st.markdown(literal(tables.what_would_not_do(found)))
    elements.offer({change(now.scenario, one.scenario): one.scenario for one in shown}, "change")


def _one_more_or_fewer(now: AnyAnswer) -> None:
    st.subheader("One more, or one fewer", anchor=False)
    with elements.working("Trying one more and one fewer"):
        nearby = advice.one_more_and_fewer(now.scenario)
    elements.table(tables.options(now, nearby), "What one more or one fewer of each does")


def show_plan(panels: Panels, service: Service) -> None:
    now = current(service)
    show_verdict(now)
    fix, options, margins = st.container(border=True), st.container(), st.container()
    _targets(panels, now)
    st.subheader("Your prices", anchor=False)
    panels.prices(now)
    with fix:
        advise(service)
    with margins:
        _one_more_or_fewer(now)
    with options:
        _options(now)


def show_sweep(service: Service) -> None:
    headline, name_of = st.container(), partial(words.swept_name, service=service)
    by_name = {name_of(swept): swept for swept in advice.things_to_sweep(service)}
    swept = by_name[elements.menu("What changes", list(by_name), str, "lever", width=320)]
    with elements.working("Drawing the curves"):
        answers = advice.sweep(service, swept)
    with headline:
        elements.lead(literal(words.sweep_sentence(swept, answers)))
    drawn = charts.sweep(swept, answers, service)
    elements.sweep(drawn, tables.sweep(swept, answers), tables.sweep_numbers(swept, answers))


def show_method(service: Service, assumptions: Sequence[str], settings: dict[str, str]) -> None:
    name, people = service.kind.clinic, service.kind.people.many
    elements.lead(f"The answers are for a {name} that works like this.")
    st.markdown(elements.bulleted(assumptions))
    st.markdown(
        f"No formula covers such a {name}, so the app follows a great many made-up {people} through it, and marks "
        f"each result with ≈. The same {name} always gives the same figures. Every option meets the same {people}, "
        "and advice is then confirmed on fresh ones. The simulator is tested against queueing formulas, and against "
        "Ciw, an independent simulator."
    )
    st.subheader("What you gave", anchor=False)
    st.markdown("\n".join(f"- **{literal(label)}:** {literal(text)}" for label, text in settings.items()))
