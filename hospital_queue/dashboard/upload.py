"""One visitor's file, and what has been worked out from it. It lives in their session and nowhere else."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from uuid import uuid4

import streamlit as st

from ..model.clinic import Clinic
from ..model.errors import Refused
from ..planning.fit_check import WaitCheck, check_waits
from ..records.example import TEMPLATE, synthetic_log
from ..records.findings import Findings
from ..records.fit import fit, usable
from ..records.guess import Ask, Reading, guess
from ..records.table import Table, read_table
from ..report import answers
from ..scenario import HOURS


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
    data: bytes = field(repr=False)
    synthetic: bool = False
    key: str = field(default_factory=lambda: uuid4().hex)
    _guesses: dict[str | None, Reading] = field(default_factory=dict, repr=False)
    asked: set[str] = field(default_factory=set)
    _table: Table | None = None
    _fitted: tuple[Reading, Findings | Refused] | None = None
    _checked: tuple[object, WaitCheck] | None = None

    @_private()
    def table(self, sheet: str | None = None) -> Table:
        if self._table is None or sheet not in (None, self._table.sheet):
            self._table, self._fitted = read_table(self.data, sheet), None
            self._guesses.clear()
        return self._table

    @_private()
    def guess(self, layout: str | None = None) -> Reading:
        if layout not in self._guesses:
            self._guesses[layout] = guess(self.table(), layout)
        return self._guesses[layout]

    @_private()
    def findings(self, reading: Reading) -> Findings | Refused:
        """Notes in `asked` which further controls the file calls for."""
        if self._fitted is None or self._fitted[0] != reading:
            try:
                found = fit(self.table(), reading)
                self.asked |= {"dates"} if found.daily is not None and len(found.daily) > 1 else set()
                self._fitted = reading, found
            except Refused as error:
                self.asked |= {error.field} if isinstance(error, Ask) else set()
                self._fitted = reading, error.with_traceback(None)
        return self._fitted[1]

    def check(self, findings: Findings, clinic: Clinic, unit: str) -> WaitCheck:
        if self._checked is None or self._checked[0] != (findings, clinic, unit):
            ranges = {name: (i.low, i.high) for name, i in usable(findings, HOURS[unit]).items() if i.high is not None}
            waits = None if findings.waits is None else findings.waits / HOURS[unit]
            self._checked = (findings, clinic, unit), check_waits(clinic, ranges, waits, answers.effort(2, 50_000))
        return self._checked[1]


def example_file() -> bytes:
    return synthetic_log().to_csv(index=False).encode()


def choose() -> Upload | None:
    """The controls for picking a file, and the file that has been picked."""
    session = st.session_state
    key = f"log file {session.get('log files', 0)}"

    def uploaded() -> None:
        session["upload"] = session[key] and Upload(session[key].getvalue())

    def instead(example: bool) -> None:
        session["upload"] = Upload(example_file(), synthetic=True) if example else None
        session["log files"] = session.get("log files", 0) + 1  # a new key empties the uploader

    st.file_uploader("A log of visits, events or counts", ["csv", "tsv", "txt", "xlsx"], key=key, on_change=uploaded)
    st.caption("The file stays in memory, for you alone. Names and ids reach no scenario, link, report or log.")
    with st.container(horizontal=True):
        st.button("Try a synthetic example", on_click=instead, args=(True,), icon=":material/science:")
        st.download_button(
            "Template", TEMPLATE, "visits-template.csv", "text/csv", on_click="ignore", icon=":material/download:"
        )
        st.download_button(
            "Example file",
            example_file,
            "synthetic-visits.csv",
            "text/csv",
            on_click="ignore",
            icon=":material/download:",
        )
        if session.get("upload"):
            st.button("Forget the file", on_click=instead, args=(False,), icon=":material/delete:")
    return session.get("upload")
