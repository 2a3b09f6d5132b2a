"""What is the cheapest way to meet my targets?"""

import streamlit as st

from hospital_queue.dashboard import parts, state, target_inputs
from hospital_queue.dashboard.controls import Field, mirror
from hospital_queue.model.clinic import INPUTS
from hospital_queue.planning.costs import PARTS
from hospital_queue.planning.staffing import LEVERS, runners_up
from hospital_queue.report import advice, answers, charts_plan, sentences, tables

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
            Field("costs", name).box("costs")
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
    now = parts.current()
    with parts.working("Trying the options"):
        choice = answers.choice(clinic, scenario.costs, scenario.targets, state.levers())
    suggestion = advice.staffing_advice(scenario, now, choice)
    parts.lead(suggestion.headline)
    st.markdown(suggestion.detail)
    parts.apply_button(suggestion, "staffing")
with speeds:
    best = parts.best_speeds(now)

if options.open:
    with options:
        if len(choice.met):
            parts.table(tables.options(runners_up(choice.met), unit), "The cheapest options that meet the targets")
            parts.chart(charts_plan.options(choice, now, unit), "options")
        st.caption(advice.searched(choice))
if spending.open:
    with spending:
        found = {"Best speeds": best.row} if best and not best.problem else {}
        left, right = st.columns(2)
        with left:
            parts.chart(charts_plan.cost_parts(scenario.costs, {"Now": now} | found, unit), "cost parts")
        if best and found:
            with right:
                with parts.working("Mapping the cost"):
                    surface = answers.cost_surface(
                        clinic, scenario.costs, (best.row["primary_rate"], best.row["secondary_rate"])
                    )
                parts.chart(charts_plan.cost_contour(surface, now, best.row, unit), "contour")
                if not surface["exact"].all():
                    st.caption(sentences.ESTIMATE)
if room.open:
    with room:
        with parts.working("Finding the headroom"):
            st.markdown(f"**{advice.headroom_sentence(scenario, answers.headroom(clinic, scenario.targets))}**")
        measure = st.segmented_control(
            "What matters most to",
            ["mean_wait", "p_lost"],
            default="mean_wait",
            required=True,
            format_func=parts.title_of,
            key="tornado",
            persist_state="session",
        )
        with parts.working("Nudging each input"):
            swings = answers.sensitivity(clinic, measure)
        if len(swings):
            parts.chart(charts_plan.tornado(swings, measure, unit), "tornado")
            st.caption(
                "Each input is moved a tenth down and up; a whole number by at least 1."
                + ("" if swings["exact"].all() else f" {sentences.ESTIMATE}")
            )
        else:
            st.caption("No small change to one input moves this measure.")
