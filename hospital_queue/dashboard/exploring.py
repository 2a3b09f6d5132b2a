"""What if: any measure against one or two inputs."""

import streamlit as st

from ..model.clinic import INPUTS
from ..model.errors import Refused
from ..model.measures import MEASURES
from ..planning.sweeps import active_inputs, span
from ..report import answers, charts_curves, sentences
from . import parts, state
from .controls import Field

_NOTHING = "nothing"


def pick_measure_and_input(key: str, inputs: list[str], timed: bool) -> tuple[str, str]:
    measures = [name for name in MEASURES if name != "p_within" or timed]
    measure = st.selectbox("Show", measures, format_func=parts.title_of, key=f"{key} measure", persist_state="session")
    return measure, st.selectbox(
        "Against", inputs, format_func=parts.title_of, key=f"{key} input", persist_state="session"
    )


def _range(name: str) -> tuple[float, float]:
    """The ends of the axis, typed like the input itself. Left empty, they follow the clinic."""
    field, ends = Field("clinic", name), []
    for label, usual in zip(("From", "To"), span(state.scenario().clinic, name), strict=True):
        title = f"{label}, {field.suffix}" if field.suffix else label
        typed = st.number_input(
            title,
            value=None,
            placeholder=f"{usual * field.factor:.4g}",
            format="%.8g",
            key=f"{label} {name}",
            persist_state="session",
            width=100,
        )
        ends.append(usual if typed is None else typed / field.factor)
    return ends[0], ends[1]


def show() -> None:
    scenario = state.scenario()
    clinic, within = scenario.clinic, scenario.targets.wait_within
    unused = {"secondary_share", "prevalence", "sensitivity", "specificity"} - set(active_inputs(clinic))
    inputs = [name for name in INPUTS if name not in unused or name == "prevalence"]
    headline = st.container()
    with st.grid(3, min_column_width=220):
        measure, x = pick_measure_and_input("explore", inputs, within is not None)
        second = st.selectbox(
            "And", [_NOTHING, *(name for name in inputs if name != x)], key="explore second", persist_state="session",
            format_func=lambda name: "Nothing else" if name == _NOTHING else parts.title_of(name),
        )  # fmt: skip
    by = None if second == _NOTHING else second
    with st.container(horizontal=True, vertical_alignment="bottom"):
        low, high = _range(x)
        as_map = (
            by is not None
            and st.segmented_control(
                "Draw as",
                ["Curves", "Heat map"],
                default="Curves",
                required=True,
                key="explore style",
                persist_state="session",
            )
            == "Heat map"
        )
    if INPUTS[x].check(low) > INPUTS[x].check(high):
        raise Refused("“From” must not be above “To”")

    slow = 8 if measure in ("wait_q90", "p_within") else 1
    across = answers.detail(
        clinic, 15 if as_map and slow > 1 else 25 if as_map else 41, 9, slow * (20 if as_map else 4 if by else 1)
    )
    axes = [answers.axis(clinic, x, across, (low, high))]
    axes += [answers.axis(clinic, by, across if as_map else 4)] if by else []
    now = parts.current()
    with parts.working("Drawing the chart"):
        table = answers.curves(clinic, tuple(axes), within if measure == "p_within" else None, measure == "wait_q90")
    with headline:
        parts.lead(sentences.range_sentence(table, measure, scenario.unit))
    if by and as_map:
        parts.chart(charts_curves.heat_map(table, x, by, measure, scenario.unit, now), "explore")
    else:
        parts.chart(charts_curves.curves(table, x, measure, by, scenario.unit, now), "explore")
    if not table["exact"].all():
        st.caption("Some or all of these points are estimated by simulation.")
    parts.csv_button(table.assign(unit=scenario.unit), "what-if")
