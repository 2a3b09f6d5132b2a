"""What happens if this changes? How do my scenarios compare?"""

import streamlit as st

from hospital_queue.answers import clinic_answers
from hospital_queue.dashboard import elements, input_explorer, scenario_comparison, state
from hospital_queue.presentation.charts import curve_charts
from hospital_queue.presentation.text import clinic_sentences


def show_tabs() -> None:
    explore, spread, compare = st.tabs(
        ["Change an input", "Queue and wait", "Compare scenarios"], key="what if tab", on_change="rerun"
    )
    if explore.open:
        with explore:
            input_explorer.show()
    if spread.open:
        with spread:
            scenario, now = state.scenario(), elements.current()
            with elements.working("Working out the distributions"):
                found = clinic_answers.distributions(scenario.clinic)
            queue, waits, exact = found.queue, found.waits, found.exact
            elements.lead(clinic_sentences.spread_sentence(now, scenario.words))
            if not exact:
                st.caption(clinic_sentences.ESTIMATE)
            left, right = st.columns(2)
            with left:
                elements.chart(curve_charts.queue_lengths(queue, now, scenario.words), "queue")
                elements.csv_button(queue.assign(exact=exact), "queue-length")
            with right:
                elements.chart(curve_charts.wait_shares(waits, {"": "share"}, scenario.words, now["wait_q90"]), "waits")
                elements.csv_button(waits.assign(unit=scenario.unit, exact=exact), "waiting-time")
    if compare.open:
        with compare:
            scenario_comparison.show()


if state.scenario().booked:  # the other tabs assume random arrivals
    scenario_comparison.show()
else:
    show_tabs()
