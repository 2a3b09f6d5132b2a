"""The cards, tables, charts and buttons that several pages share."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Literal

import pandas as pd
import streamlit as st

from ...model.errors import Refused
from ...model.results import Result
from ...runtime.compiled import compiling_elsewhere
from ...runtime.progress import progress
from ...scenario import Scenario
from ..charts.drawing import Chart
from ..documents.csv_file import as_csv
from ..documents.printable import handout_html
from ..words import amounts
from ..words.estimates import estimate_note
from ..words.recommending import Advice
from ..words.refusals import plain
from ..words.standing import Check, Standing
from . import state
from .escaping import literal

_CHART_TOOLS = {"displayModeBar": False}
_BADGES = {
    Standing.MET: "green-badge[:material/check:",
    Standing.MISSED: "red-badge[:material/close:",
    Standing.BORDERLINE: "orange-badge[:material/help:",
    Standing.HOLLOW: "gray-badge[:material/remove:",
}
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
        st.warning(literal(plain(error, state.scenario().words)), icon=":material/info:")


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


def estimate_caption(result: Result) -> None:
    """Say so if a result was simulated."""
    if not result.exact:
        st.caption(f":material/casino: {estimate_note(result)}")


def cards(result: Result, names: Iterable[str], notes: dict[str, str] | None = None) -> None:
    """A card for each measure, with its interval or else its note underneath."""
    words, shown = state.scenario().words, [name for name in names if name in result]
    with st.grid(len(shown), min_column_width=190 if amounts.grows_without_end(result) else 150):
        for name in shown:
            value = amounts.measured(name, result, words, bare=True)
            noun = words.counted(name) if words[name].kind == "number" else None  # underneath, so a card can be narrow
            note = (notes or {}).get(name) or (
                noun.many if noun and any(map(str.isdigit, value)) and value not in ("1", "≈ 1") else ""
            )
            st.metric(
                words[name].title,
                value,
                delta_description=", ".join(filter(None, [note, amounts.margin(name, result, words)])) or None,
                help=words[name].help or None,
                border=True,
                height="stretch",
            )


def emphasis() -> Literal["primary", "secondary"]:
    """The main button's style. Its label is always white, which the dark theme's light accent cannot carry."""
    return "secondary" if st.context.theme.type == "dark" else "primary"


def undo_button(key: str) -> None:
    st.button("Undo", key=key, on_click=state.undo, icon=":material/undo:")


def apply_button(proposed: Scenario | None, key: str, main: bool = True, label: str = "Apply") -> None:
    """The button that takes some advice, if there is any; and just after it was pressed, Undo in its place."""
    if proposed:
        st.button(
            label,
            key=f"apply {key}",
            type=emphasis() if main else "secondary",
            icon=":material/check:",
            on_click=state.apply,
            args=(proposed, key),
        )
    elif state.visit().history and state.visit().history[-1].control == key:
        undo_button(f"undo {key}")


def advise(advice: Advice, key: str, main: bool = True) -> None:
    """A piece of advice, with its Apply button."""
    st.markdown(f"**{advice.headline}**\n\n{advice.detail}")
    apply_button(advice.proposed, key, main)


def target_checks(checked: Iterable[Check]) -> None:
    """Each target, and how the clinic stands against it."""
    st.markdown("\n\n".join(f":{_BADGES[one.standing]} {one.standing.value}] {one.text}" for one in checked))


def set_up_button(key: str, main: bool = False) -> None:
    """Go to the questions that set up the visitor's own clinic."""
    if st.button("Set up my clinic", key=key, type=emphasis() if main else "secondary", icon=":material/edit:"):
        st.switch_page(state.page("set_up"))


def handout_buttons(title: str, note: str, frame: pd.DataFrame, name: str) -> None:
    """Buttons that download this table to print, and as a spreadsheet."""
    st.download_button(
        "Download to print",
        partial(handout_html, title, note, frame),
        f"{name}.html",
        "text/html",
        key=f"print: {name}",
        on_click="ignore",
        icon=":material/print:",
    )
    csv_button(frame, name)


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


def tabs(key: str, contents: Mapping[str, Callable[[], object]]) -> None:
    """Only the open tab is worked out."""
    for tab, show in zip(st.tabs(list(contents), key=key, on_change="rerun"), contents.values(), strict=True):
        if tab.open:
            with tab:
                show()
