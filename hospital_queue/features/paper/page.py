"""Why should I trust this?"""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from ...display.charts import curve_charts
from ...display.widgets import elements, state
from ...display.words.amounts import joined
from ...display.words.assumptions import assumptions
from ...engine.by_name import state_diagram
from ...model.clinic import Clinic
from ...model.results import Result
from ...scenario import OneStep, PaperClinic, Unbooked, Wording
from ...scenario.released.booked import Booked
from ..performance import page as performance_page
from ..service.appointments import advice as appointments_advice
from . import advice, charts, figures, tables
from .words import ACCOUNT, CITATION, MENDED, TABLE_NOTES, agreement_sentence

_SIMULATING = f"Simulating {advice.CHECKED_PATIENTS:,} patients"


@dataclass
class _Check:
    seed: int = 2

    def again(self) -> None:
        self.seed += 1


def show(scenario: OneStep) -> None:
    check = scenario.pick({Unbooked: _check_the_long_run, Booked: _check_the_diary})
    elements.tabs(
        "method tab",
        {
            "Assumptions": partial(_assumptions, scenario),
            "Check by simulation": partial(check, scenario, state.own(_Check).seed),
            "The paper's tables": _papers_tables,
            "The paper's figures": _papers_figures,
        },
    )


def _assumptions(scenario: OneStep) -> None:
    elements.lead(f"The answers are for a {scenario.kind.clinic} that works like this.")
    st.markdown("\n".join(f"- {line}" for line in assumptions(scenario)))
    st.markdown(
        "The app lists every state that the clinic can be in, and works out the share of time spent in each. "
        "Where there are too many, it simulates instead, and marks the result with ≈."
    )
    st.subheader("The states of a small clinic", anchor=False)
    size = elements.choice("Batch size in the diagram", [1, 2, 3], "diagram size", default=2)
    elements.chart(charts.state_diagram(*state_diagram(Clinic(batch_size=size, window=3))), "diagram")
    st.caption(
        "Two stations and three places, drawn from the solver's own rules (the paper's Figure 1). Each label is: "
        "patients waiting, stations in the primary test, stations in the secondary test."
    )


def _show_agreement(now: Result, run: Result, words: Wording) -> None:
    elements.lead(agreement_sentence(now, run))
    st.markdown(
        f"The simulator follows {advice.CHECKED_PATIENTS:,} patients one by one, and shares no rule with "
        "the exact solver. About one interval in twenty misses by chance."
    )
    st.button("Simulate again", on_click=state.own(_Check).again, icon=":material/refresh:")
    elements.table(tables.exact_beside_simulated(now, run, words), "Exact beside simulated measures")


def _check_the_diary(scenario: OneStep, seed: int) -> None:
    with elements.working(_SIMULATING):
        now = appointments_advice.option(scenario).result
        run = appointments_advice.simulated(scenario, advice.CHECKED_PATIENTS, seed)
    _show_agreement(now, run, scenario.words)


def _check_the_long_run(scenario: OneStep, seed: int) -> None:
    now = performance_page.current(scenario)
    with elements.working(_SIMULATING):
        run = advice.simulated(scenario.clinic, seed)
    _show_agreement(now, run, scenario.words)
    if len(visits := advice.short_stretch(scenario.clinic, seed)):
        st.subheader("A short stretch, station by station", anchor=False)
        elements.chart(charts.station_timeline(visits, scenario.words), "timeline")
        some = "The first eight stations are shown." if scenario.clinic.servers > 8 else ""
        st.caption(joined("Each bar is a batch, labelled with its number of patients.", some))


def _papers_tables() -> None:
    elements.lead("The paper's model is sound, but its printed tables do not solve its own equations.")
    st.markdown(f"The source is {CITATION}. {ACCOUNT}")
    number = elements.choice("Table", [1, 2, 3], "paper table", format_func="Table {}".format)
    with elements.working("Recomputing"):
        st.markdown(TABLE_NOTES[number])
        elements.table(tables.table(advice.paper_table(number)), f"Table {number}, as printed and as recomputed")
        st.subheader("The paper's own algorithms agree with this app", anchor=False)
        both = tables.beside_the_papers_algorithms(advice.paper_agreement())
        elements.table(both, "The paper's algorithms beside the main solver")
    st.caption(MENDED)


def _papers_figures() -> None:
    elements.lead("The paper's Figures 2 to 10, recomputed.")
    st.markdown(
        "Other inputs are as in its example. Figure 8 uses the true time in the clinic, not the paper's formula. "
        "Figure 10's batch sizes are our choice."
    )
    grid, words = st.grid(2, min_column_width=320), PaperClinic().words
    for number, figure in figures.FIGURES.items():
        with grid.container():
            st.markdown(f"**Figure {number}**")
            drawn = curve_charts.curves(
                figures.figure_data(number), figure.x, figure.measure, figure.series, words, None
            )
            elements.chart(drawn, f"figure {number}")
