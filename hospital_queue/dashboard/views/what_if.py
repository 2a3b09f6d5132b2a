"""What happens if this changes? How do my scenarios compare?"""

import streamlit as st

from hospital_queue.dashboard import comparing, exploring, parts, state
from hospital_queue.report import answers, charts_curves, sentences

explore, spread, compare = st.tabs(
    ["Change an input", "Queue and wait", "Compare scenarios"], key="what if tab", on_change="rerun"
)
if explore.open:
    with explore:
        exploring.show()
if spread.open:
    with spread:
        scenario, now = state.scenario(), parts.current()
        with parts.working("Working out the distributions"):
            queue, waits, exact = answers.distributions(scenario.clinic)
        parts.lead(sentences.spread_sentence(now, scenario.unit))
        if not exact:
            st.caption(sentences.ESTIMATE)
        left, right = st.columns(2)
        with left:
            parts.chart(charts_curves.queue_lengths(queue, now), "queue")
            parts.csv_button(queue.assign(exact=exact), "queue-length")
        with right:
            parts.chart(charts_curves.wait_shares(waits, {"": "share"}, scenario.unit, now["wait_q90"]), "waits")
            parts.csv_button(waits.assign(unit=scenario.unit, exact=exact), "waiting-time")
if compare.open:
    with compare:
        comparing.show()
