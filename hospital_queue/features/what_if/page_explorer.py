"""What if: any measure against one or two inputs."""

import streamlit as st

from ...display.charts import curve_charts
from ...display.widgets import elements, state
from ...display.widgets.typed_inputs import TypedInput
from ...engine.searches import chart_points
from ...model.clinic import INPUTS, Clinic
from ...model.errors import Refused
from ...model.measures import MEANS, MEASURES, UNTIMED, Within
from ...model.ranges import overruled, span
from ...scenario import OneStep, Wording
from ..performance import page as performance_page
from . import advice, charts
from .words import range_sentence

_NOTHING = "nothing"
_CURVES, _MAP_ROWS = 4, 20
_DISTRIBUTION_SLOWNESS = 8  # a measure that needs the distribution of the wait, against a mean


def pick_measure_and_input(key: str, inputs: list[str], within: Within, words: Wording) -> tuple[str, str]:
    needs = {"p_within": within.wait, "p_turnaround": within.turnaround, "turnaround_q90": within.turnaround}
    measures = [name for name in MEASURES if needs.get(name, 0) is not None]
    title = words.title
    measure = elements.menu("Show", measures, title, f"{key} measure")
    return measure, elements.menu("Against", inputs, title, f"{key} input")


def _range(name: str) -> tuple[float, float]:
    """The ends of the axis, typed like the input itself. Left empty, they follow the clinic."""
    field, ends = TypedInput("clinic", name), []
    for label, usual in zip(("From", "To"), sorted(span(state.one_step().clinic, name), key=field.typed), strict=True):
        title = f"{label}, {field.suffix}" if field.suffix else label
        typed = elements.number_box(
            title, f"{label} {name} {field.suffix}", placeholder=f"{field.typed(usual):.4g}", width=100
        )
        ends.append(usual if typed is None else field.stored(typed))
    start, end = ends
    if field.typed(field.spec.check(start)) > field.typed(field.spec.check(end)):
        raise Refused("“From” must not be above “To”")
    return min(ends), max(ends)


def _points_across(clinic: Clinic, measure: str, two_inputs: bool, as_map: bool) -> int:
    slowness = _DISTRIBUTION_SLOWNESS if measure not in MEANS else 1
    if as_map:
        return chart_points(clinic, most=15 if slowness > 1 else 25, least=9, curves=slowness * _MAP_ROWS)
    return chart_points(clinic, most=41, least=9, curves=slowness * (_CURVES if two_inputs else 1))


def show(scenario: OneStep) -> None:
    clinic, within = scenario.clinic, scenario.targets.within
    inputs = [name for name in INPUTS if name not in overruled(clinic)]
    headline = st.container()
    with st.grid(3, min_column_width=220):
        measure, x = pick_measure_and_input("explore", inputs, within, scenario.words)
        others = {_NOTHING: "Nothing else"} | {name: scenario.words.title(name) for name in inputs if name != x}
        second = elements.menu("And", list(others), others.__getitem__, "explore second")
    by = None if second == _NOTHING else second
    with st.container(horizontal=True, vertical_alignment="bottom"):
        low, high = _range(x)
        as_map = by is not None and elements.choice("Draw as", ["Curves", "Heat map"], "explore style") == "Heat map"

    across = _points_across(clinic, measure, by is not None, as_map)
    axes = [advice.axis(clinic, x, across, (low, high), even=as_map)]
    axes += [advice.axis(clinic, by, across if as_map else _CURVES, even=True)] if by else []
    now = performance_page.current(scenario)
    with elements.working("Drawing the chart"):
        table = advice.curves(clinic, tuple(axes), UNTIMED if measure in MEANS else within, measure.endswith("q90"))
    with headline:
        elements.lead(range_sentence(table, measure, scenario.words))
    if by and as_map:
        elements.chart(charts.heat_map(table, x, by, measure, scenario.words, now), "explore")
    else:
        elements.chart(curve_charts.curves(table, x, measure, by, scenario.words, now), "explore")
    if not table.all_exact:
        st.caption("Some or all of these points are estimated by simulation.")
    elements.csv_button(table.frame().assign(unit=scenario.unit), "what-if")
