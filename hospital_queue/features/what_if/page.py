"""What happens if this changes? How do my scenarios compare?"""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from ...display.charts import curve_charts
from ...display.widgets import elements
from ...display.words.estimates import ESTIMATE
from ...scenario import Scenario, Service, Unbooked
from ...scenario.service.as_a_clinic import as_a_clinic, queue_of
from ..performance import page as performance_page
from ..service import page as service_page
from ..staffing import page as staffing_page
from ..waiting_list import page as list_page
from . import advice, charts, page_explorer
from .comparing import page as comparing_page
from .words import spread_sentence


def show(scenario: Unbooked) -> None:
    _tabs(scenario, {"Change an input": page_explorer.show, "Queue and wait": _spread})


def _tabs(scenario: Scenario, own: dict[str, Callable[[Any], None]]) -> None:
    views = own | {"Compare scenarios": comparing_page.show}
    elements.tabs("what if tab", {title: partial(view, scenario) for title, view in views.items()})


def show_list(scenario: Scenario) -> None:
    _tabs(scenario, {"Change an input": list_page.show_sweep})


def show_service(service: Service) -> None:
    _tabs(
        service,
        {
            "Change an input": service_page.show_sweep,
            **({"In the long run": _in_the_long_run} if queue_of(service) else {}),
        },
    )


def _in_the_long_run(service: Service) -> None:
    """The paper's model answers more questions of one queue, but only for demand that is steady."""
    queue, clinic = queue_of(service), as_a_clinic(service)
    if queue and not queue.is_steady:
        steady = "These figures are for your average demand and your most staff, steadily and without ever closing."
        st.info(f"{steady} Overview has your own day.", icon=":material/info:")
    views = {"Any measure": page_explorer.show, "Queue and wait": _spread, "What matters most": staffing_page.show_room}
    views[elements.choice("Question", list(views), "long run question", label_visibility="collapsed")](clinic)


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
