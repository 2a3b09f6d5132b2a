"""What the pages of a service show for a clinic of several steps."""

from functools import partial

import streamlit as st

from ...display.widgets import elements, state
from ...display.widgets.controls import mirror_number
from ...display.widgets.escaping import literal
from ...scenario import HOURS, SeveralSteps
from ...scenario.units import tidied
from ..service import page as service
from ..service.tables import cards
from ..service.wording import noun
from . import charts, page_targets, tables, words
from .values import StepsAnswer

_BOX = 190  # pixels


def _picture(now: StepsAnswer) -> None:
    with st.container():
        service.show_cards(cards(now))
    flow, time = st.columns([3, 2])
    with flow:
        elements.chart(charts.flow(now), "flow")
    if now.result:
        with time:
            elements.chart(charts.time_spent(now), "time spent")
    st.caption(words.method(now))


def _set_price(name: str, typed: float | None) -> None:
    now = state.several_steps()
    state.edit(now.with_price(name, tidied((typed or 0) * HOURS[now.unit])), f"price of {name}")


def _prices(now: StepsAnswer) -> None:
    scenario = now.scenario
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


_PANELS = service.Panels(_picture, page_targets.show, _prices)
show_overview = partial(service.show_overview, _PANELS)
show_plan = partial(service.show_plan, _PANELS)


def show_method(scenario: SeveralSteps) -> None:
    service.show_method(scenario, words.assumptions(scenario), tables.settings(scenario))


def show_instead(_: SeveralSteps) -> None:
    """In place of a page that is for a clinic of one step."""
    elements.not_for_this_clinic("This page is for a clinic of one step, and yours has several steps or types.")
