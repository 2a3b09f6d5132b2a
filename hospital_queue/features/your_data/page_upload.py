"""One visitor's file, and what has been worked out from it. It lives in their session and nowhere else.

It is let go when they say so, when they pick another, and when their connection closes.
"""

import gc
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeVar, cast
from uuid import uuid4

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ...display.widgets import elements, privacy, state
from ...display.widgets.controls import forget_widgets
from ...display.widgets.escaping import literal
from ...display.widgets.file_picker import pick_file
from ...display.words.amounts import listed
from ...model.errors import Refused
from ...records.estimating.choices import columns_to_choose_by, pooled
from ...records.estimating.findings import Findings
from ...records.estimating.fit import fit
from ...records.estimating.guess import guess
from ...records.estimating.reading import Ask, Reading
from ...records.example import TEMPLATES, synthetic_log
from ...records.reading.across import with_periods_down
from ...records.reading.table import Table, read_table
from ...scenario import ReferralList

T = TypeVar("T")


@contextmanager
def _private() -> Iterator[None]:
    """A library's error may quote a cell, and the server logs errors. Keep the place, and drop the message."""
    try:
        yield
    except Refused:
        raise
    except Exception as error:
        raise RuntimeError(f"{type(error).__name__} while reading a file").with_traceback(error.__traceback__) from None


@dataclass(eq=False)
class Upload:
    """A file, with the last table, estimates and check that were made from it."""

    name: str = field(repr=False)
    data: bytes = field(repr=False)
    synthetic: bool = False
    is_for_a_list: bool = False
    forgotten: bool = False
    key: str = field(default_factory=lambda: uuid4().hex)
    _guesses: dict[str | None, Reading] = field(default_factory=dict, repr=False)
    asked: set[str] = field(default_factory=set)
    _corrected: Reading | None = field(default=None, repr=False)
    _table: Table | None = None
    _fitted: tuple[Reading, Findings | Refused] | None = None
    _choices: tuple[Reading, list[str]] | None = field(default=None, repr=False)
    _worked_out: dict[Hashable, Any] = field(default_factory=dict, repr=False)
    is_confirmed: bool = False  # whether the user has agreed with how it is read

    def forget(self) -> None:
        """Let go of the file and all that was read from it, whoever still holds this object."""
        self.name, self.data, self.forgotten = "", b"", True
        self._table = self._corrected = self._fitted = self._choices = None
        self._guesses.clear()
        self._worked_out.clear()
        gc.collect()  # a refusal's traceback can hold the table in a cycle

    @_private()
    def table(self, sheet: str | None = None) -> Table:
        """The named sheet, or else the one last read."""
        if self._table is None or sheet not in (None, self._table.sheet):
            self._table = with_periods_down(read_table(self.data, sheet))
            self._corrected = self._fitted = self._choices = None
            self.is_confirmed = self.synthetic
            self._guesses.clear()
        return self._table

    @_private()
    def guess(self, layout: str | None = None) -> Reading:
        """How the file seems to be laid out, or how it would be read in a given layout."""
        if layout not in self._guesses:
            self._guesses[layout] = guess(self.table(), layout)
        return self._guesses[layout]

    def reading(self) -> Reading:
        """Return the guess, or the user's correction of it. With a list open, two dates are a wait on that list."""
        if self._corrected or not self.is_for_a_list or self.guess().columns.keys() - {"type"} != {"date"}:
            return self._corrected or self.guess()
        return self.guess("referrals") if self.guess("referrals").group("removed") else self.guess()

    @_private()
    def choices(self) -> list[str]:
        """The columns by which some rows may be chosen."""
        if self._choices is None or self._choices[0] != self.reading():
            self._choices = self.reading(), columns_to_choose_by(self.table(), self.reading())
        return self._choices[1]

    @_private()
    def pooled(self, reading: Reading) -> dict[str, int]:
        return pooled(self.table(), reading, self.choices())

    def correct(self, reading: Reading) -> None:
        self._corrected = reading

    def choose(self, number: int) -> None:
        """Answer the reading's question with one of its options."""
        if question := self.reading().question:
            self.correct(question.options[number].reading)

    @_private()
    def findings(self, reading: Reading) -> Findings | Refused:
        """Notes in `asked` which further controls the file calls for."""
        if self._fitted is None or self._fitted[0] != reading:
            self._worked_out.clear()
            try:
                found = fit(self.table(), reading)
                self.asked |= {"dates"} if found.daily is not None and len(found.daily) > 1 else set()
                self._fitted = reading, found
            except Refused as error:
                self.asked |= {error.field} if isinstance(error, Ask) else set()
                self._fitted = reading, error.with_traceback(None)
        return self._fitted[1]

    @_private()
    def worked_out(self, work: Callable[..., T], *arguments: Hashable) -> T:
        """Return what this makes of the file's findings. It is kept until the file is read in another way."""
        if (work, arguments) not in self._worked_out:
            self._worked_out[work, arguments] = work(*arguments)
        return cast(T, self._worked_out[work, arguments])

    def confirm(self) -> None:
        self.is_confirmed = True


class Places(NamedTuple):
    """Where on the page a file's answer goes. `key` is new for each file and sheet."""

    headline: DeltaGenerator
    results: DeltaGenerator
    key: str


def leads_to_set_up() -> bool:
    """“Use these”, for a file that cannot tell enough."""
    return st.button("Use these", type=elements.emphasis(), icon=":material/arrow_forward:")


def in_the_sidebar() -> None:
    """After “Use these”."""
    st.caption("The sidebar has these values.", width="content")
    st.page_link(state.page("overview"), label="See the advice", icon=":material/arrow_forward:")


def example_file() -> bytes:
    return synthetic_log().to_csv(index=False).encode()


@st.cache_resource(scope="session", max_entries=1, on_release=Upload.forget, show_spinner=False)
def _forget_on_disconnect(key: str, _upload: Upload) -> Upload:
    """A session's cache is cleared as its connection closes. The session itself may linger for much longer."""
    return _upload


@dataclass
class _Chosen:
    file: Upload | None = None


def _replace(upload: Upload | None) -> None:
    chosen = state.own(_Chosen)
    if chosen.file:
        forget_widgets(chosen.file.key)  # they hold its column names
        chosen.file.forget()
    chosen.file = upload and _forget_on_disconnect(upload.key, upload)


def _use_example() -> None:
    _replace(Upload("synthetic-visits.csv", example_file(), synthetic=True))


def choose() -> Upload | None:
    """The controls for picking a file, and the file that has been picked."""
    file = state.own(_Chosen).file
    if file and file.forgotten:
        _replace(file := None)
        st.info("The connection dropped, so the file was forgotten. Choose it again to carry on.")
    pick_file(
        "A log, a list or a table of totals",
        ["csv", "tsv", "txt", "xlsx", "xls", "ods"],
        "log file",
        lambda name, data: _replace(Upload(name, data, is_for_a_list=isinstance(state.scenario(), ReferralList))),
    )
    if broken := privacy.broken_promises():
        st.warning(f"With this version of Streamlit, {listed(broken)}. Remove names and ids before you upload a file.")
    else:
        st.caption("The file stays in memory, for you alone. No patient's name or id reaches a link or a report.")
    with st.container(horizontal=True):
        st.button("Try a synthetic example", on_click=_use_example, icon=":material/science:")
        with st.popover("Templates", icon=":material/download:"):
            for layout, text in TEMPLATES.items():
                elements.download_button(f"Template for {layout}", partial(str, text), f"{layout}-template.csv")
            elements.download_button("Example file", example_file, "synthetic-visits.csv")
        if file:
            st.button("Forget the file", on_click=_replace, args=(None,), icon=":material/delete:")
    if file:
        st.caption(f"File: {literal(file.name)}")
    return file
