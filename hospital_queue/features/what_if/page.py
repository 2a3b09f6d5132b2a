"""What happens if this changes? How do my scenarios compare?"""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from ...display.charts import curve_charts
from ...display.widgets import elements
from ...display.words.estimates import ESTIMATE
from ...scenario import Scenario, Unbooked
from ..performance import page as performance_page
from ..service import page as service_page
from ..waiting_list import page as list_page
from . import advice, charts, page_explorer
from .comparing import page as comparing_page
from .words import spread_sentence


def show(scenario: Unbooked) -> None:
    views = {
        "Change an input": partial(page_explorer.show, scenario),
        "Queue and wait": partial(_spread, scenario),
        "Compare scenarios": partial(comparing_page.show, scenario),
    }
    elements.tabs("what if tab", views)


def _with_its_own_curves(show_sweep: Callable[[Any], None], scenario: Scenario) -> None:
    views = {"Change an input": show_sweep, "Compare scenarios": comparing_page.show}
    elements.tabs("what if tab", {title: partial(view, scenario) for title, view in views.items()})


show_service = partial(_with_its_own_curves, service_page.show_sweep)
show_list = partial(_with_its_own_curves, list_page.show_sweep)


def _spread(scenario: Unbooked) -> None:
    now, words = performance_page.current(scenario), scenario.words
    with elements.working("Working out the distributions"):
        found = advice.distributions(scenario.clinic)
    elements.lead(spread_sentence(now, words))
    if not found.exact:
        st.caption(ESTIMATE)
    left, right = st.columns(2)
    with left:
        elements.chart(charts.queue_lengths(found.queue, now, words), "queue")
        elements.csv_button(found.queue.assign(exact=found.exact), "queue-length")
    with right:
        elements.chart(curve_charts.wait_shares(found.waits, {"": "share"}, words, now["wait_q90"]), "waits")
        elements.csv_button(found.waits.assign(unit=scenario.unit, exact=found.exact), "waiting-time")
