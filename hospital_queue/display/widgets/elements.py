"""The cards, tables, charts and buttons that several pages share."""

import textwrap
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, Literal

import pandas as pd
import streamlit as st

from ...model.errors import Refused
from ...model.results import Result
from ...runtime.compiled import compiling_elsewhere
from ...runtime.progress import progress
from ...scenario import OneStep, Scenario, Service
from ..charts.drawing import Chart
from ..documents.printable import handout_html
from ..documents.sheets import as_csv
from ..words import amounts
from ..words.data_source import against_the_data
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
_MEDIA_TYPES = {
    "csv": "text/csv",
    "html": "text/html",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
_LONGEST_LINE = 55  # characters, in a table's cell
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


def bulleted(lines: Iterable[str]) -> str:
    """Return a Markdown list of lines that may hold the user's own names."""
    return "\n".join(f"- {literal(line)}" for line in lines)


def lead(text: str) -> None:
    """The answer that a page opens with."""
    st.header(text, anchor=False)


def chart(drawn: Chart, key: str) -> None:
    """A chart, with its text alternative."""
    st.plotly_chart(drawn.figure, key=f"chart: {key}", alt=drawn.alt, config=_CHART_TOOLS)


def _wrapped(cell: str) -> str:
    """A cell does not wrap by itself, and is cut off if it is too long."""
    lines = (part for line in cell.splitlines() for part in textwrap.wrap(line, _LONGEST_LINE, break_long_words=False))
    return "  \n".join(map(literal, lines))


def table(frame: pd.DataFrame, alt: str, index: bool = False) -> None:
    """A small table of text. Its cells are Markdown, so they are escaped."""
    shown = frame.map(_wrapped).rename(columns=literal)
    # Only a table with a width in pixels can be scrolled by keyboard on a narrow screen. It still shrinks to fit.
    st.table(
        shown.rename(index=literal) if index else shown, hide_index=not index, alt=alt, border="horizontal", width=1600
    )


def estimate_caption(result: Result) -> None:
    """Say so if a result was simulated."""
    if not result.exact:
        st.caption(f":material/casino: {estimate_note(result)}")


def cards(result: Result, notes: Mapping[str, str]) -> None:
    """A card for each of the measures that have `notes`."""
    shown = amounts.cards(result, notes, state.scenario().words)
    show_cards(shown, width=190 if amounts.grows_without_end(result) else 150)


def show_cards(shown: Sequence[amounts.Card], width: int = 150) -> None:
    with st.grid(len(shown), min_column_width=width):
        for quantity, value, note in shown:
            st.metric(
                quantity.title, value, delta_description=note or None, help=quantity.help or None, border=True,
                height="stretch",
            )  # fmt: skip


def emphasis(main: bool = True) -> Literal["primary", "secondary"]:
    """The main button's style. Its label is always white, which the dark theme's light accent cannot carry."""
    return "primary" if main and st.context.theme.type != "dark" else "secondary"


def undo_button(key: str) -> None:
    st.button("Undo", key=key, on_click=state.after_edits(state.undo), icon=":material/undo:")


def apply_button(
    proposed: Scenario | None, key: str, main: bool = True, label: str = "Apply", notice: str = ""
) -> None:
    """The button that takes some advice, if there is any; and just after it was pressed, Undo in its place."""
    if proposed:
        take = state.after_edits(state.apply, proposed, key, notice)
        st.button(label, key=f"apply {key}", type=emphasis(main), icon=":material/check:", on_click=take)
    elif state.visit().history and state.visit().history[-1].control == key:
        undo_button(f"undo {key}")


def advise(advice: Advice, key: str, main: bool = True) -> None:
    """A piece of advice, with its Apply button."""
    st.markdown(f"**{advice.headline}**\n\n{advice.detail}")
    apply_button(advice.proposed, key, main)


def advise_in_a_line(find: Callable[[], Advice], key: str) -> None:
    """Advice that takes a search, and that may hold the user's own names, with its Apply button beside it."""
    with explained():
        with working("Trying the options"):
            found = find()
        text, button = st.columns([6, 1], vertical_alignment="center")
        text.markdown(f"**{literal(found.headline)}** {literal(found.detail)}")
        with button:
            apply_button(found.proposed, key)
            if found.reasons:
                st.popover("More", type="tertiary").markdown("\n\n".join(map(literal, found.reasons)))


def data_check(scenario: Service | OneStep) -> None:
    """Say whether the model matched the user's file, if it was checked against one."""
    if (check := scenario.check) is None:
        return
    text = literal(against_the_data(scenario))
    if check.fits:
        st.caption(f":green[:material/verified:] {text}")
    elif check.fits is None:
        st.info(text, icon=":material/fact_check:")
    else:
        st.warning(f"{text} See the likely cause on the page “Your data”.", icon=":material/fact_check:")


def badge(standing: Standing, text: str) -> str:
    """Return Markdown for this text, with the standing's colour and icon."""
    return f":{_BADGES[standing]} {text}]"


def target_checks(checked: Iterable[Check]) -> None:
    """Each target, and how the clinic stands against it."""
    st.markdown("\n\n".join(f"{badge(one.standing, one.standing.value)} {one.text}" for one in checked))


def not_for_this_clinic(why: str, address: str = "overview") -> None:
    """In place of a page that was reached by its address."""
    st.info(why, icon=":material/info:")
    st.page_link(state.page(address), label=f"Go to {state.page(address).title}", icon=":material/arrow_forward:")


def offer(by_words: Mapping[str, Scenario], key: str) -> None:
    """Any of these changes can be taken in place of the advice."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label, options = "Make one of these changes", list(by_words)
        chosen = st.selectbox(label, options, None, key=f"{key} {options}", width=520) if options else None
        apply_button(by_words[chosen] if chosen else None, key, main=False, label="Make this change")


def set_up_button(key: str, main: bool = False) -> None:
    """Go to the questions that set up the visitor's own clinic."""
    if st.button(
        state.scenario().words.filled("Set up my {clinic}"), key=key, type=emphasis(main), icon=":material/edit:"
    ):
        st.switch_page(state.page("set_up"))


def download_button(
    label: str, make: Callable[[], str | bytes], name: str, icon: str = "download", **more: Any
) -> None:
    """The file is made only when it is asked for, on a thread that cannot see the session."""
    kind = _MEDIA_TYPES[name.rpartition(".")[2]]
    st.download_button(label, make, name, kind, on_click="ignore", icon=f":material/{icon}:", **more)


def handout_buttons(title: str, note: str, frame: pd.DataFrame, name: str, printed: pd.DataFrame | None = None) -> None:
    """Buttons that download this table as a spreadsheet, and to print, unless another is to be `printed`."""
    printable = partial(handout_html, title, note, frame if printed is None else printed)
    download_button("Download to print", printable, f"{name}.html", "print", key=f"print: {name}")
    csv_button(frame, name)


def csv_button(frame: pd.DataFrame, name: str) -> None:
    download_button("Download CSV", partial(as_csv, frame), f"{name}.csv", key=f"csv: {name}")


def sweep(drawn: Iterable[Chart], shown: pd.DataFrame, numbers: pd.DataFrame) -> None:
    """The curves against one input, and the values that were tried."""
    with st.grid(2, min_column_width=320):
        for number, one in enumerate(drawn):
            chart(one, f"sweep {number}")
    table(shown, "The values tried")
    csv_button(numbers, "what-if")


def choice(label: str, options: Sequence[Any], key: str, **more: Any) -> Any:
    """A row of options, of which one is always chosen: the first, unless there is another `default`."""
    more = {"default": options[0], "persist_state": "session"} | more
    return st.segmented_control(label, options, required=True, key=key, **more)


def menu(label: str, options: Sequence[Any], name_of: Callable[[Any], str], key: str, **more: Any) -> Any:
    """A drop-down list that keeps its choice from page to page."""
    return st.selectbox(label, options, format_func=name_of, key=key, persist_state="session", **more)


def number_box(label: str, key: str, **more: Any) -> Any:
    """A box for a number that is no part of the scenario. It starts empty, unless it is given a `value`."""
    more = {"value": None} | more
    return st.number_input(label, format="%.8g", step=1.0, key=key, persist_state="session", **more)


def tabs(key: str, contents: Mapping[str, Callable[[], object]]) -> None:
    """Only the open tab is worked out."""
    chosen, titles_key = st.session_state.get(key), f"{key} titles"
    if chosen in contents and st.session_state.get(titles_key) != list(contents):
        st.session_state[key] = chosen  # Streamlit would forget it now that the other tabs have changed
    st.session_state[titles_key] = list(contents)
    for tab, show in zip(st.tabs(list(contents), key=key, on_change="rerun"), contents.values(), strict=True):
        if tab.open:
            with tab:
                show()
