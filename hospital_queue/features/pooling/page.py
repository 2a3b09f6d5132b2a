"""How large should a pool be?"""

import streamlit as st

from ...display import text_tables
from ...display.widgets import elements, state
from ...display.widgets.typed_inputs import Price, TypedInput
from ...display.words import amounts, assumptions
from ...display.words.estimates import ESTIMATE
from ...scenario import OneStep
from ..performance import advice as performance_advice
from . import advice, charts, tables
from .words import pooling_recommendation

EXAMPLE_PREVALENCE = 0.01


def show(scenario: OneStep) -> None:
    answer = st.container()
    with st.container(border=True):
        with st.grid(3, min_column_width=190, vertical_alignment="bottom"):
            TypedInput("clinic", "prevalence").box("pooling", placeholder="e.g. 1")
            for name in ("sensitivity", "specificity"):
                TypedInput("clinic", name).box("pooling")
            TypedInput("targets", scenario.main_target).box("pooling")
            for name in ("test", "waiting"):
                Price(name).box("pooling")
        state.show_problem("pooling")
        if not scenario.kind.technical:
            one_pool = (
                "With a prevalence, every page takes each {batch} as one pool, repeated if it is positive; "
                "clear it to go back. A lab with couriers or staffed hours puts a pool in each well instead."
            )
            st.info(scenario.words.filled(one_pool), icon=":material/info:")
        if not scenario.advice_costs.test:
            st.caption("Give the cost of a test, and of waiting, to weigh one against the other.")

    previewing = scenario.clinic.prevalence is None
    if previewing and not scenario.kind.technical:
        with answer:
            elements.lead(f"What share of your {scenario.kind.people.many} are positive?")
            st.markdown(
                "Pooling tests several at once, and retests each only if the pool is positive. "
                "Enter the prevalence below to see what size of pool needs the fewest tests."
            )
        st.stop()
    if previewing:
        scenario = scenario.with_clinic(prevalence=EXAMPLE_PREVALENCE)

    with answer:
        with elements.working("Trying pool sizes"):
            found, now = advice.pools(scenario), performance_advice.priced(scenario)
        suggestion = pooling_recommendation(scenario, now, found)
        elements.lead(suggestion.headline)
        assumed = f"This assumes a prevalence of {EXAMPLE_PREVALENCE:.0%}, as an example: enter yours below."
        st.markdown(amounts.joined(suggestion.detail, assumed if previewing else ""))
        if not found.exact:
            st.caption(ESTIMATE)
        elements.apply_button(suggestion.proposed, "pools")
        alt = "The best pools, beside the textbook's and today's"
        elements.table(tables.pool_choices(scenario, found, now), alt, index=True)

    titles = {"tests_per_patient": None, "p_secondary": "Pools retested", "mean_time_in_system": "Time to result"}
    titles |= {"cost": text_tables.cost_label(scenario)} if found.priced else {}
    with st.grid(2, min_column_width=300):
        for measure, title in titles.items():
            elements.chart(charts.by_pool_size(found, measure, now, scenario.words, title), measure)
    st.caption(
        "Each pool size is drawn with its best rule for starting, whether or not it meets the targets. "
        + assumptions.POOLING_ASSUMPTIONS
    )
