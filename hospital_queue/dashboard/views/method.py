"""Why should I trust this?"""

import streamlit as st

from hospital_queue.answers import diary_answers, method_answers
from hospital_queue.dashboard import elements, state
from hospital_queue.engine.by_name import state_diagram
from hospital_queue.model.clinic import Clinic
from hospital_queue.paper import figures
from hospital_queue.paper.tables import CITATION
from hospital_queue.presentation import tables
from hospital_queue.presentation.charts import curve_charts, method_charts
from hospital_queue.presentation.text import clinic_sentences, paper_account
from hospital_queue.presentation.text.assumptions import assumptions
from hospital_queue.scenario import Wording

scenario = state.scenario()
clinic = scenario.clinic
model, check, printed, drawn = st.tabs(
    ["Assumptions", "Check by simulation", "The paper's tables", "The paper's figures"],
    key="method tab",
    on_change="rerun",
)

if model.open:
    with model:
        elements.lead(f"The answers are for a {scenario.words.kind.clinic} that works like this.")
        st.markdown("\n".join(f"- {line}" for line in assumptions(scenario)))
        st.markdown(
            "The app lists every state that the clinic can be in, and works out the share of time spent in each. "
            "Where there are too many, it simulates instead, and marks the result with ≈."
        )
        st.subheader("The states of a small clinic", anchor=False)
        size = st.segmented_control(
            "Batch size in the diagram", [1, 2, 3], default=2, required=True, key="diagram size"
        )
        elements.chart(method_charts.state_diagram(*state_diagram(Clinic(batch_size=size, window=3))), "diagram")
        st.caption(
            "Two stations and three places, drawn from the solver's own rules (the paper's Figure 1). Each label is: "
            "patients waiting, stations in the primary test, stations in the secondary test."
        )
if check.open:
    with check:
        seed = st.session_state.get("seed", 2)
        now = diary_answers.option(scenario).result if scenario.booked else elements.current()
        with elements.working(f"Simulating {method_answers.CHECKED_PATIENTS:,} patients"):
            if scenario.booked:
                run = diary_answers.simulated(scenario, method_answers.CHECKED_PATIENTS, seed)
            else:
                run = method_answers.simulated(clinic, seed)
        elements.lead(clinic_sentences.agreement_sentence(now, run))
        st.markdown(
            f"The simulator follows {method_answers.CHECKED_PATIENTS:,} patients one by one, and shares no rule with "
            "the exact solver. About one interval in twenty misses by chance."
        )
        st.button(
            "Simulate again", on_click=st.session_state.update, args=({"seed": seed + 1},), icon=":material/refresh:"
        )
        elements.table(tables.exact_beside_simulated(now, run, scenario.words), "Exact beside simulated measures")
        if not scenario.booked and len(visits := method_answers.short_stretch(clinic, seed)):
            st.subheader("A short stretch, station by station", anchor=False)
            elements.chart(method_charts.station_timeline(visits, scenario.words), "timeline")
            st.caption(
                "Each bar is a batch, labelled with its number of patients."
                + " The first eight stations are shown." * (clinic.servers > 8)
            )
if printed.open:
    with printed:
        elements.lead("The paper's model is sound, but its printed tables do not solve its own equations.")
        st.markdown(f"The source is {CITATION}. {paper_account.ACCOUNT}")
        number = st.segmented_control(
            "Table", [1, 2, 3], default=1, required=True, format_func="Table {}".format, key="paper table"
        )
        with elements.working("Recomputing"):
            st.markdown(paper_account.TABLE_NOTES[number])
            elements.table(
                paper_account.table(method_answers.paper_table(number)), f"Table {number}, as printed and as recomputed"
            )
            st.subheader("The paper's own algorithms agree with this app", anchor=False)
            elements.table(
                paper_account.agreement(method_answers.paper_agreement()),
                "The paper's algorithms beside the main solver",
            )
        st.caption(paper_account.MENDED)
if drawn.open:
    with drawn:
        elements.lead("The paper's Figures 2 to 10, recomputed.")
        st.markdown(
            "Other inputs are as in its example. Figure 8 uses the true time in the clinic, not the paper's formula. "
            "Figure 10's batch sizes are our choice."
        )
        grid = st.grid(2, min_column_width=320)
        for number, figure in figures.FIGURES.items():
            with grid.container():
                st.markdown(f"**Figure {number}**")
                elements.chart(
                    curve_charts.curves(
                        figures.figure_data(number), figure.x, figure.measure, figure.series, Wording(), None, 320
                    ),
                    f"figure {number}",
                )
