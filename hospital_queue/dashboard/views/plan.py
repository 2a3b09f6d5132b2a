"""What is the cheapest way to meet my targets?"""

import streamlit as st

from hospital_queue.answers import plan_answers
from hospital_queue.dashboard import elements, state, target_inputs
from hospital_queue.dashboard.controls import TypedInput, mirror
from hospital_queue.model.clinic import INPUTS
from hospital_queue.planning.costs import PARTS
from hospital_queue.planning.staffing import LEVERS, runners_up
from hospital_queue.presentation import tables
from hospital_queue.presentation.charts import plan_charts
from hospital_queue.presentation.text import advice, clinic_sentences

scenario = state.scenario()
clinic, unit = scenario.clinic, scenario.unit

staffing, speeds = st.columns([3, 2], border=True)
staffing.caption("At today's test speeds")
speeds.caption("A different question: if test speeds can change instead")

with st.container(border=True):
    st.markdown("**Your targets**")
    target_inputs.show()
    mirror(
        st.pills,
        "What may change",
        "levers",
        list(state.levers()),
        lambda chosen: st.session_state.update(
            {"chosen levers": tuple(name for name in LEVERS if name in chosen) or ("servers",)}
        ),
        options=LEVERS,
        selection_mode="multi",
        format_func=lambda name: INPUTS[name].label,
    )
with st.expander("Costs"):
    st.caption(f"In any currency. Time is in {unit}s.")
    with st.grid(3, min_column_width=190):
        for name in PARTS:
            TypedInput("costs", name).box("costs")
    state.show_problem("costs")
    mirror(
        st.toggle,
        "Keep the primary test at least as fast as the secondary",
        "ordered",
        scenario.ordered,
        lambda on: state.change(ordered=on),
    )
options, spending, room = st.tabs(
    ["Other options", "Where the cost goes", "Room to grow"], key="plan tab", on_change="rerun"
)

with staffing:
    now = elements.current()
    with elements.working("Trying the options"):
        choice = plan_answers.choice(clinic, scenario.costs, scenario.targets, state.levers())
    suggestion = advice.staffing_advice(scenario, now, choice)
    elements.lead(suggestion.headline)
    st.markdown(suggestion.detail)
    elements.apply_button(suggestion, "staffing")
with speeds:
    best = elements.best_speeds(now)

if options.open:
    with options:
        if len(choice.met):
            elements.table(tables.options(runners_up(choice.met), unit), "The cheapest options that meet the targets")
            elements.chart(plan_charts.options(choice, now, unit), "options")
        st.caption(advice.searched(choice))
if spending.open:
    with spending:
        found = {"Best speeds": best.result} if best else {}
        left, right = st.columns(2)
        with left:
            elements.chart(plan_charts.cost_parts(scenario.costs, {"Now": now} | found, unit), "cost parts")
        if best:
            with right:
                with elements.working("Mapping the cost"):
                    surface = plan_answers.cost_surface(scenario, best.result)
                elements.chart(plan_charts.cost_contour(surface, now, best.result, unit), "contour")
                if not surface.all_exact:
                    st.caption(clinic_sentences.ESTIMATE)
if room.open:
    with room:
        with elements.working("Finding the headroom"):
            st.markdown(f"**{advice.headroom_sentence(scenario, plan_answers.headroom(clinic, scenario.targets))}**")
        measure = st.segmented_control(
            "What matters most to",
            ["mean_wait", "p_lost"],
            default="mean_wait",
            required=True,
            format_func=elements.title_of,
            key="tornado",
            persist_state="session",
        )
        with elements.working("Nudging each input"):
            nudged = plan_answers.sensitivity(clinic, measure)
        if len(nudged.swings):
            elements.chart(plan_charts.tornado(nudged.swings, measure, unit), "tornado")
            st.caption(
                "Each input is moved a tenth down and up; a whole number by at least 1."
                + ("" if nudged.exact else f" {clinic_sentences.ESTIMATE}")
            )
        else:
            st.caption("No small change to one input moves this measure.")
