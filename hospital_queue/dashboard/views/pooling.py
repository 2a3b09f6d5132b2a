"""How large should a pool be?"""

from dataclasses import replace

import streamlit as st

from hospital_queue.answers import clinic_answers, plan_answers
from hospital_queue.dashboard import elements, state
from hospital_queue.dashboard.controls import TypedInput
from hospital_queue.presentation import tables
from hospital_queue.presentation.charts import plan_charts
from hospital_queue.presentation.text import advice, clinic_sentences

scenario = state.scenario()
previewing = scenario.clinic.prevalence is None
if previewing:
    scenario = replace(scenario, clinic=replace(scenario.clinic, prevalence=0.01))

answer = st.container()
with st.container(border=True):
    with st.grid(5, min_column_width=150, vertical_alignment="bottom"):
        TypedInput("clinic", "prevalence").box("pooling", placeholder="e.g. 1")
        for part, name in (
            ("clinic", "sensitivity"),
            ("clinic", "specificity"),
            ("costs", "test"),
            ("costs", "waiting"),
        ):
            TypedInput(part, name).box("pooling")
    state.show_problem("pooling")
    if not scenario.costs.test:
        st.caption(
            "Tests are free here, so only waiting counts. Give a cost of a test to weigh the tests saved against it."
        )

with answer:
    with elements.working("Trying pool sizes"):
        found, now = (
            plan_answers.pools(scenario.clinic, scenario.costs, scenario.targets),
            clinic_answers.priced(scenario),
        )
    suggestion = advice.pooling_advice(scenario, found)
    elements.lead(suggestion.headline)
    st.markdown(
        suggestion.detail
        + (" This assumes a prevalence of 1%, as an example: enter yours below." if previewing else "")
    )
    if not found.exact:
        st.caption(clinic_sentences.ESTIMATE)
    elements.apply_button(
        suggestion._replace(changes=suggestion.changes | {"prevalence": 0.01}) if previewing else suggestion, "pools"
    )
    elements.table(
        tables.pool_choices(found, now, scenario.unit),
        "The best pools for this clinic, beside the textbook's and today's",
        index=True,
    )

with st.grid(2, min_column_width=300):
    for measure in ("tests_per_patient", "p_secondary", "mean_time_in_system", "cost"):
        elements.chart(plan_charts.by_pool_size(found, measure, now, scenario.unit), measure)
st.caption(f"Each pool size is drawn with its best rule for starting. {clinic_sentences.POOLING_ASSUMPTIONS}")
