"""The cards, tables, charts and buttons that several pages share."""

import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Literal

import pandas as pd
import streamlit as st

from ..answers import clinic_answers, plan_answers
from ..answers.reporting import progress
from ..answers.values import Speeds
from ..model.errors import Refused
from ..model.results import Result
from ..presentation.charts.drawing import Chart
from ..presentation.export.csv_file import as_csv
from ..presentation.text import advice, amounts, clinic_sentences
from ..presentation.text.advice import Advice
from ..presentation.text.refusals import plain
from ..runtime.compiled import compiling_elsewhere
from ..scenario.quantities import QUANTITIES
from . import state
from .escaping import literal

_CHART_TOOLS = {"displayModeBar": False}
_QUIET_SECONDS, _REDRAW_SECONDS = 0.4, 0.15  # of a progress bar


@contextmanager
def working(what: str) -> Iterator[None]:
    """A spinner after half a second, and a bar if the work reports its progress. Quick work shows neither."""
    slot, last, shown = st.empty(), time.monotonic() + _QUIET_SECONDS, False

    def report(done: float) -> None:
        nonlocal last, shown
        if time.monotonic() > last + _REDRAW_SECONDS:
            last, shown = time.monotonic(), True
            slot.progress(min(max(float(done), 0.0), 1.0))

    token = progress.set(report)
    try:
        first_start = " The solver is being compiled, which happens once." if compiling_elsewhere.is_set() else ""
        with st.spinner(f"{what}…{first_start}"):
            yield
    finally:
        progress.reset(token)
        if shown:
            slot.empty()


@contextmanager
def explained() -> Iterator[None]:
    """Show a refusal in place of this part of the page."""
    try:
        yield
    except Refused as error:
        st.warning(literal(plain(error)), icon=":material/info:")


def current() -> Result:
    """The visitor's clinic, measured and priced."""
    with working("Working out the clinic"):
        return clinic_answers.priced(state.scenario())


def lead(text: str) -> None:
    """The answer that a page opens with."""
    st.header(text, anchor=False)


def chart(drawn: Chart, key: str) -> None:
    """A chart, with its text alternative."""
    st.plotly_chart(drawn.figure, key=f"chart: {key}", alt=drawn.alt, config=_CHART_TOOLS)


def table(frame: pd.DataFrame, alt: str, index: bool = False) -> None:
    """A small table of text. Its cells are Markdown, so they are escaped."""
    shown = frame.map(literal).rename(columns=literal)
    # Only a table with a width in pixels can be scrolled by keyboard on a narrow screen. It still shrinks to fit.
    st.table(
        shown.rename(index=literal) if index else shown, hide_index=not index, alt=alt, border="horizontal", width=1600
    )


def estimate_note(row: Result) -> None:
    """Say so if a result was simulated."""
    if not row.exact:
        unsettled = "" if row.settled else f" {clinic_sentences.UNSETTLED}"
        st.info(f"{clinic_sentences.ESTIMATE} ± gives the 95% interval.{unsettled}", icon=":material/casino:")


def cards(row: Result, names: Iterable[str], notes: dict[str, str] | None = None) -> None:
    """A card for each measure, with its interval or else its note underneath."""
    unit, shown = state.scenario().unit, [name for name in names if name in row]
    with st.grid(len(shown), min_column_width=150):
        for name in shown:
            quantity, note = QUANTITIES[name], amounts.margin(name, row, unit) or (notes or {}).get(name)
            value = amounts.measured(name, row, unit, bare=True)
            if quantity.kind == "number":  # the unit goes underneath, so that the card can be narrow
                note = note or quantity.unit
            st.metric(
                quantity.title, value, delta_description=note, help=quantity.help or None, border=True, height="stretch"
            )


def emphasis() -> Literal["primary", "secondary"]:
    """The main button's style. Its label is always white, which the dark theme's light accent cannot carry."""
    return "secondary" if st.context.theme.type == "dark" else "primary"


def apply_button(advice: Advice, key: str) -> None:
    """The button that carries out some advice, if it changes anything."""
    if advice.changes:
        apply = partial(state.change, "clinic", **advice.changes)
        st.button(
            "Apply",
            key=f"apply {key}",
            type=emphasis(),
            icon=":material/check:",
            on_click=state.attempt,
            args=(key, apply),
        )
    state.show_problem(key)


def advise(advice: Advice, key: str) -> None:
    """A piece of advice, with its Apply button."""
    st.markdown(f"**{advice.headline}**\n\n{advice.detail}")
    apply_button(advice, key)


def target_checks(row: Result) -> None:
    """Each target, as met or missed."""
    badges = {True: ":green-badge[:material/check: Met]", False: ":red-badge[:material/close: Missed]"}
    lines = [
        f"{badges[met]} {promise}. Now: {now}." for promise, now, met in clinic_sentences.checks(state.scenario(), row)
    ]
    st.markdown("\n\n".join(lines))


def best_speeds(now: Result) -> Speeds | None:
    """The (μ1*, μ2*) recommendation. A slow search waits to be asked for."""
    scenario = state.scenario()
    if plan_answers.speeds_are_slow(scenario) and not st.toggle(
        "Find the best test speeds (takes a few seconds)", key="slow speeds", persist_state="session"
    ):
        return None
    with working("Finding the best test speeds"):
        best = plan_answers.speeds(scenario)
    advise(advice.speeds_advice(scenario, now, best), "speeds")
    return best if isinstance(best, Speeds) else None


def csv_button(frame: pd.DataFrame, name: str) -> None:
    """A button that downloads this table."""
    st.download_button(
        "Download CSV",
        partial(as_csv, frame),
        f"{name}.csv",
        "text/csv",
        key=f"csv: {name}",
        on_click="ignore",
        icon=":material/download:",
    )


def title_of(name: str) -> str:
    """An input's or measure's label, with its symbol."""
    return QUANTITIES[name].title
