"""The visitor's clinic, measured while a page waits."""

from collections.abc import Callable

import streamlit as st

from ...display.widgets.elements import lead, show_cards, working
from ...display.words.amounts import cards
from ...model.results import Result
from ...runtime.compiled import compiling_elsewhere
from ...scenario import OneStep
from . import advice

_ROUGH_CARDS = dict.fromkeys(("mean_wait", "mean_time_in_system", "mean_queue", "load"), "")


def current(scenario: OneStep) -> Result:
    """The visitor's clinic, measured and priced."""
    with working(scenario.words.filled("Working out the {clinic}")):
        return advice.priced(scenario)


def first_look(scenario: OneStep, full_answer: Callable[[], object]) -> None:
    """While the solver is being compiled, show rough cards until the full answer is in its cache."""
    if compiling_elsewhere.is_set() and (rough := advice.first_look(scenario)):
        meanwhile = st.empty()
        with meanwhile.container():
            lead("A first, rough look. The full answer is on its way.")
            show_cards(cards(rough, _ROUGH_CARDS, scenario.words))
            full_answer()
        meanwhile.empty()
