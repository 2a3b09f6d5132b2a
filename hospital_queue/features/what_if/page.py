"""What happens if this changes? How do my scenarios compare?"""

import streamlit as st

from ...display.charts import curve_charts
from ...display.widgets import elements, state
from ...display.words.estimates import ESTIMATE
from ..performance import page as performance_page
from . import advice, charts, page_explorer
from .comparing import page as comparing_page
from .words import spread_sentence


def show_tabs() -> None:
    explore, spread, compare = st.tabs(
        ["Change an input", "Queue and wait", "Compare scenarios"], key="what if tab", on_change="rerun"
    )
    if explore.open:
        with explore:
            page_explorer.show()
    if spread.open:
        with spread:
            scenario, now = state.scenario(), performance_page.current()
            with elements.working("Working out the distributions"):
                found = advice.distributions(scenario.clinic)
            queue, waits, exact = found.queue, found.waits, found.exact
            elements.lead(spread_sentence(now, scenario.words))
            if not exact:
                st.caption(ESTIMATE)
            left, right = st.columns(2)
            with left:
                elements.chart(charts.queue_lengths(queue, now, scenario.words), "queue")
                elements.csv_button(queue.assign(exact=exact), "queue-length")
            with right:
                elements.chart(curve_charts.wait_shares(waits, {"": "share"}, scenario.words, now["wait_q90"]), "waits")
                elements.csv_button(waits.assign(unit=scenario.unit, exact=exact), "waiting-time")
    if compare.open:
        with compare:
            comparing_page.show()


def show() -> None:
    if state.scenario().booked:  # the other tabs assume random arrivals
        comparing_page.show()
    else:
        show_tabs()
