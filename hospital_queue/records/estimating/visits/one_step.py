"""A log of visits, as a log of one step."""

import numpy as np
import pandas as pd

from ..findings import Findings
from ..steps.estimates import described, keep_the_log
from ..steps.runs import leaders
from .times import Clock

NAME = "visit"


def _column(visits: pd.DataFrame, *roles: str) -> pd.Series:
    """Return the latest of whichever of these times each visit has."""
    return visits.reindex(columns=roles).max(axis=1)


def describe_the_step(visits: pd.DataFrame, kinds: pd.Series, clock: Clock, findings: Findings) -> None:
    """Add its staff, batches, types and waits to the findings. Somebody who comes early is not yet waiting."""
    start, due = _column(visits, "primary_start"), _column(visits, "arrival", "booked")
    station = _column(visits, "station")
    rows = pd.DataFrame({
        "visit": np.arange(len(visits)), "step": NAME, "arrival": due.fillna(start), "kind": kinds, "gap": np.nan,
        "wait": (start - due).clip(lower=0), "start": start, "end": _column(visits, "primary_end", "secondary_end"),
        "staff": station.astype(str).where(station >= 0, ""),
    }).dropna(subset="arrival")  # fmt: skip
    if rows.empty or clock.days_overlaid > 1:
        return
    size = findings.estimates.get("batch_size")
    rows["leads"] = leaders(rows, has_batches=bool(size and size.value > 1))
    (findings.only_step,) = described(rows, len(rows))
    keep_the_log(rows, clock, findings)
