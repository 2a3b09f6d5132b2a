"""Why should I trust this?"""

import streamlit as st

from ...display.charts import curve_charts
from ...display.widgets import elements, state
from ...display.words.assumptions import assumptions
from ...engine.by_name import state_diagram
from ...model.clinic import Clinic
from ...scenario import Wording
from ..appointments import advice as appointments_advice
from ..performance import page as performance_page
from . import advice, charts, figures, tables
from .words import ACCOUNT, CITATION, MENDED, TABLE_NOTES, agreement_sentence


def show() -> None:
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
            elements.chart(charts.state_diagram(*state_diagram(Clinic(batch_size=size, window=3))), "diagram")
            st.caption(
                "Two stations and three places, drawn from the solver's own rules (the paper's Figure 1). "
                "Each label is: patients waiting, stations in the primary test, stations in the secondary test."
            )
    if check.open:
        with check:
            seed = st.session_state.get("seed", 2)
            now = appointments_advice.option(scenario).result if scenario.booked else performance_page.current()
            with elements.working(f"Simulating {advice.CHECKED_PATIENTS:,} patients"):
                if scenario.booked:
                    run = appointments_advice.simulated(scenario, advice.CHECKED_PATIENTS, seed)
                else:
                    run = advice.simulated(clinic, seed)
            elements.lead(agreement_sentence(now, run))
            st.markdown(
                f"The simulator follows {advice.CHECKED_PATIENTS:,} patients one by one, and shares no rule with "
                "the exact solver. About one interval in twenty misses by chance."
            )
            st.button(
                "Simulate again",
                on_click=st.session_state.update,
                args=({"seed": seed + 1},),
                icon=":material/refresh:",
            )
            elements.table(tables.exact_beside_simulated(now, run, scenario.words), "Exact beside simulated measures")
            if not scenario.booked and len(visits := advice.short_stretch(clinic, seed)):
                st.subheader("A short stretch, station by station", anchor=False)
                elements.chart(charts.station_timeline(visits, scenario.words), "timeline")
                st.caption(
                    "Each bar is a batch, labelled with its number of patients."
                    + " The first eight stations are shown." * (clinic.servers > 8)
                )
    if printed.open:
        with printed:
            elements.lead("The paper's model is sound, but its printed tables do not solve its own equations.")
            st.markdown(f"The source is {CITATION}. {ACCOUNT}")
            number = st.segmented_control(
                "Table", [1, 2, 3], default=1, required=True, format_func="Table {}".format, key="paper table"
            )
            with elements.working("Recomputing"):
                st.markdown(TABLE_NOTES[number])
                elements.table(
                    tables.table(advice.paper_table(number)), f"Table {number}, as printed and as recomputed"
                )
                st.subheader("The paper's own algorithms agree with this app", anchor=False)
                elements.table(
                    tables.beside_the_papers_algorithms(advice.paper_agreement()),
                    "The paper's algorithms beside the main solver",
                )
            st.caption(MENDED)
    if drawn.open:
        with drawn:
            elements.lead("The paper's Figures 2 to 10, recomputed.")
            st.markdown(
                "Other inputs are as in its example. Figure 8 uses the true time in the clinic, not the paper's "
                "formula. Figure 10's batch sizes are our choice."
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
