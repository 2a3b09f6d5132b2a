"""A log of visits, as a log of one step."""

import numpy as np
import pandas as pd

from ...reading.vocabulary import besides
from ..findings import Findings
from ..steps.estimates import described, keep_the_log
from ..steps.runs import leaders
from .times import Clock

_NAME = "visit"
_KINDS_OF_STATION = (
    "doctor",
    "nurse",
    "clinician",
    "room",
    "theatre",
    "theater",
    "scanner",
    "chair",
    "desk",
    "analyser",
)


def _column(visits: pd.DataFrame, *roles: str) -> pd.Series:
    """Return the latest of whichever of these times each visit has."""
    return visits.reindex(columns=roles).max(axis=1)


def describe_the_step(
    visits: pd.DataFrame, kinds: pd.Series, station_heading: str, clock: Clock, findings: Findings
) -> None:
    """Add its staff, batches, types and waits to the findings. Somebody who comes early is not yet waiting."""
    start, due = _column(visits, "primary_start"), _column(visits, "arrival", "booked")
    station = _column(visits, "station")
    rows = pd.DataFrame({
        "visit": np.arange(len(visits)), "step": _NAME, "arrival": due.fillna(start), "kind": kinds, "gap": np.nan,
        "wait": (start - due).clip(lower=0), "start": start, "end": _column(visits, "primary_end", "secondary_end"),
        "staff": station.astype(str).where(station >= 0, ""),
    }).dropna(subset="arrival")  # fmt: skip
    if rows.empty or clock.days_overlaid > 1:
        return
    size = findings.estimates.get("batch_size")
    rows["leads"] = leaders(rows, has_batches=bool(size and size.value > 1))
    (step,) = described(rows, len(rows))
    called = besides(station_heading, "id")
    findings.only_step = step._replace(team=step.team._replace(name=called if called in _KINDS_OF_STATION else None))
    keep_the_log(rows, clock, findings)
