"""How large should a pool be?"""

from dataclasses import replace

import streamlit as st

from hospital_queue.dashboard import parts, state
from hospital_queue.dashboard.controls import Field
from hospital_queue.report import advice, answers, charts_plan, sentences, tables

scenario = state.scenario()
previewing = scenario.clinic.prevalence is None
if previewing:
    scenario = replace(scenario, clinic=replace(scenario.clinic, prevalence=0.01))

answer = st.container()
with st.container(border=True):
    with st.grid(5, min_column_width=150, vertical_alignment="bottom"):
        Field("clinic", "prevalence").box("pooling", placeholder="e.g. 1")
        for part, name in (
            ("clinic", "sensitivity"),
            ("clinic", "specificity"),
            ("costs", "test"),
            ("costs", "waiting"),
        ):
            Field(part, name).box("pooling")
    state.show_problem("pooling")
    if not scenario.costs.test:
        st.caption(
            "Tests are free here, so only waiting counts. Give a cost of a test to weigh the tests saved against it."
        )

with answer:
    with parts.working("Trying pool sizes"):
        found, now = answers.pools(scenario.clinic, scenario.costs, scenario.targets), answers.priced(scenario)
    suggestion = advice.pooling_advice(scenario, found)
    parts.lead(suggestion.headline)
    st.markdown(
        suggestion.detail
        + (" This assumes a prevalence of 1%, as an example: enter yours below." if previewing else "")
    )
    if not found.exact:
        st.caption(sentences.ESTIMATE)
    parts.apply_button(
        suggestion._replace(changes=suggestion.changes | {"prevalence": 0.01}) if previewing else suggestion, "pools"
    )
    parts.table(
        tables.pool_choices(found, now, scenario.unit),
        "The best pools for this clinic, beside the textbook's and today's",
        index=True,
    )

with st.grid(2, min_column_width=300):
    for measure in ("tests_per_patient", "p_secondary", "mean_time_in_system", "cost"):
        parts.chart(charts_plan.by_pool_size(found, measure, now, scenario.unit), measure)
st.caption(f"Each pool size is drawn with its best rule for starting. {sentences.POOLING_ASSUMPTIONS}")
