"""How large should a pool be, with one in each well?"""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from ...display.widgets import elements, own_inputs, state
from ...display.widgets.escaping import literal
from ...scenario import Laboratory, TimedLab
from ...scenario.set_up import ONCE_BY_THE_CLOCK, by_the_clock, can_go_by_the_clock
from ..pooling import page as one_pool_a_run
from ..service.words import outcome
from ..service.words_changes import pool_text
from . import advice, charts, tables, words, words_advice

_WHERE = "plates"
_ASKED = ["prevalence", "wells", "pool_size", "result_within", "sensitivity", "specificity"]


def _answer(lab: TimedLab) -> None:
    with elements.working("Trying pool sizes"):
        found = advice.pools(lab)
    suggestion = words_advice.pooling_advice(found)
    elements.lead(suggestion.headline)
    st.markdown(literal(suggestion.detail))
    elements.apply_button(suggestion.proposed, "pools")
    if found.best.scenario != lab:
        st.markdown(f"Now you {pool_text(lab)}, and {literal(outcome(found.now))}.")


def _each_size(lab: TimedLab) -> None:
    found = advice.pools(lab)
    elements.table(tables.pool_sizes(found), "Each size of pool")
    with st.grid(2, min_column_width=300):
        for number, drawn in enumerate(charts.by_pool_size(found)):
            elements.chart(drawn, f"pools {number}")
    st.caption(
        "Each well holds one pool. Every sample of a positive pool is retested in its own well, on a later run. "
        "A positive sample is taken to be found as easily in a large pool as in a small one, so validate the size. "
        + words.RETESTS_APART
    )


def show(lab: TimedLab, setter: own_inputs.Setter = own_inputs.edit) -> None:
    answer = st.container()
    with st.container(border=True):
        own_inputs.row(lab, _ASKED if lab.prevalence is not None else _ASKED[:2], _WHERE, setter)
    with answer:
        if lab.prevalence is None:
            elements.lead("What share of your samples are positive?")
            st.markdown(
                "Pooling tests several samples in each well, and retests them singly only if the pool is positive. "
                "Enter the prevalence below to see what size of pool needs the fewest tests."
            )
            return
        _answer(lab)
    _each_size(lab)


@dataclass
class _Typed:
    """A steady lab stays as it is until it takes up pooling."""

    values: dict[str, Any] = field(default_factory=dict)


def _with_plates(**values: Any) -> TimedLab:
    lab = state.scenario()
    assert isinstance(lab, Laboratory)
    return replace(by_the_clock(lab), **state.draft(_Typed).values | values)


def _try_out(name: str, value: Any) -> None:
    lab = _with_plates(**{name: value})
    if lab.pool_size > 1:
        state.apply(lab, "pools")
    else:
        state.draft(_Typed).values[name] = value


def show_for_a_steady_lab(lab: Laboratory) -> None:
    """One that cannot go by the clock, as when it has a prevalence of its own, takes each run as one pool."""
    if not can_go_by_the_clock(lab):
        one_pool_a_run.show(lab)
        return
    show(_with_plates(), _try_out)
    st.caption(f"What you enter here changes your lab only once you take up pooling. {ONCE_BY_THE_CLOCK}")
