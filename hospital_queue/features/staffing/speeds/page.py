"""(μ1*, μ2*), and the questions that it rests on. Overview and Plan both show it."""

import streamlit as st

from ....display.widgets import elements, state
from ....display.widgets.typed_inputs import TypedInput
from ....display.words.amounts import number
from ....model.errors import Refused
from ....model.results import Result
from ....model.speed_options import TESTS
from ....scenario import OneStep
from . import advice
from .values import Speeds
from .words import speeds_recommendation


def find(scenario: OneStep) -> Speeds | Refused | None:
    """A slow search waits to be asked for."""
    if advice.speeds_are_slow(scenario) and not st.toggle(
        "Find the best test speeds (takes a few seconds)", key="slow speeds", persist_state="session"
    ):
        return None
    with elements.working("Finding the best test speeds"):
        return advice.speeds(scenario)


def show(scenario: OneStep, now: Result) -> Speeds | None:
    if best := find(scenario):
        elements.advise(speeds_recommendation(scenario, now, best), "speeds", main=False)
    if not scenario.kind.technical:
        questions = st.expander(
            f"Could a {scenario.kind.first_test} be quicker?", key="speed options", on_change="rerun"
        )
        if questions.open:
            with questions:
                _questions(scenario)
    return best if isinstance(best, Speeds) else None


def _questions(scenario: OneStep) -> None:
    """Each question appears once the one before it has an answer."""
    kind = scenario.kind
    for test, name in zip(TESTS, (kind.first_test, kind.second_test), strict=True):
        quickest, premium, priced_from, slowest = (
            TypedInput("speeds", f"{test}_{what}") for what in ("quickest", "premium", "priced_from", "slowest")
        )
        quickest.box("speed options", f"The quickest that a {name} could be, {quickest.suffix}")
        if quickest.value or premium.value:
            premium.box(
                "speed options", f"What that would add to the cost of one {kind.stations.one}, {premium.suffix}"
            )
        if priced_from.value:
            st.caption(f"That is on top of the cost with a {name} of {number(priced_from.value)} {priced_from.suffix}.")
        if premium.value or slowest.value:
            slowest.box("speed options", f"The slowest that you would allow, to save money, {slowest.suffix}")
    state.show_problem("speed options")
