"""Whether a log's patients were booked, and if so, its usual diary."""

import numpy as np
import pandas as pd

from ....model.clinic import Array
from ....model.diary import MAX_BOOKINGS
from ...reading.times import DAY
from ..findings import Findings, UsualBook
from ..week import weekday_of
from .statuses import ATTENDED, MISSED

_FEWEST = 20
_STEADY = 0.6  # the cv of the gaps between arrivals; random ones have 1
_BREAK = 5  # times the usual gap
_FURTHEST = 120  # minutes from a booking; an arrival further off is a slip
_USUAL_SLOT = 10  # minutes, for a book with only one


def too_steady_for_chance(arrivals: Array) -> bool:
    gaps = np.diff(np.sort(arrivals))
    gaps = gaps[gaps <= _BREAK * np.median(gaps)] if len(gaps) else gaps
    return bool(len(gaps) >= _FEWEST and gaps.std() < _STEADY * gaps.mean())


def usual_book(rows: pd.DataFrame, days_overlaid: int, findings: Findings) -> UsualBook | None:
    """The average number booked by each time of day, rounded to whole patients. Cancelled bookings do not count."""
    rows = rows[rows["status"].isin([ATTENDED, MISSED])] if "status" in rows else rows
    if not len(booked := rows["booked"].dropna().to_numpy()):
        return None
    minutes, counts = np.unique(booked % DAY // 60, return_counts=True)
    days = max(len(np.unique(booked // DAY)), 1) * days_overlaid
    clocks = minutes.repeat(np.diff(np.floor(counts.cumsum() / days + 0.5), prepend=0).astype(int))
    if not 0 < len(clocks) <= MAX_BOOKINGS or not minutes.any():  # midnight alone means dates with no times
        return None
    slot = np.median(np.diff(minutes)) if len(minutes) > 1 else _USUAL_SLOT
    came = rows[rows["status"] == ATTENDED] if "status" in rows else rows
    late = ((came["arrival"] - came["booked"]) / 60).to_numpy() if "arrival" in rows else np.empty(0)
    late = late[np.abs(late) <= _FURTHEST]
    no_show = findings.no_show and findings.no_show.value
    return UsualBook(
        clocks=tuple(clocks.tolist()),
        closes=float(min(minutes[-1] + np.ceil(slot), DAY / 60)),
        no_show=no_show if no_show is None or round(no_show, 3) < 1 else None,
        lateness=float(late.mean()) if len(late) >= _FEWEST else None,
        lateness_sd=float(late.std()) if len(late) >= _FEWEST else 0.0,
    )


def books_by_weekday(rows: pd.DataFrame, findings: Findings) -> tuple[UsualBook | None, ...]:
    """Return one for each weekday. Those whose demand is alike share theirs."""
    weekday = weekday_of(rows["booked"].fillna(0) // DAY)
    books = {
        day: usual_book(rows[np.isin(weekday, [k for k, one in enumerate(findings.week) if one == day])], 1, findings)
        for day in set(findings.week) - {None}
    }
    return tuple(books.get(day) if len(books) > 1 else day and findings.book for day in findings.week)
