"""What follows from a visit's times, and which visits are impossible."""

import numpy as np

from ....model.clinic import Array
from ...reading.roles import MOMENTS, ROLES
from ...reading.times import DAY
from ..findings import Findings

SPANS = {
    "primary_duration": ("primary_start", "primary_end"),
    "secondary_duration": ("secondary_start", "secondary_end"),
    "wait": ("arrival", "primary_start"),
}
"""Each length, and the two moments that it lies between."""

_TIMES_THE_USUAL = 50
_ALWAYS_POSSIBLE = {"primary_duration": DAY / 2, "secondary_duration": DAY / 2, "wait": 7 * DAY}
_NEVER_POSSIBLE = {"primary_duration": 60 * DAY, "secondary_duration": 60 * DAY, "wait": 365 * DAY}
_ROUNDING = 61  # seconds
_FEW_SKIPPED, _FEW_SKIPPED_SHARE = 5, 0.02

Fault = tuple[Array, str]


def complete_and_check(visits: dict[str, Array]) -> list[Fault]:
    """Fill in what follows from the rest, and list which visits have each impossibility."""
    faults = _out_of_order(visits)
    for length, (start, end) in SPANS.items():
        if start in visits and end in visits:
            if length != "wait":  # a patient who left untested still arrived
                one_only = np.isnan(visits[start]) != np.isnan(visits[end])
                faults.append((one_only, f"only one of “{ROLES[start]}” and “{ROLES[end]}” is given"))
            visits[length] = visits[end] - visits[start]
    for length in (*reversed(SPANS), *SPANS):  # a start may follow from the wait, or a wait from the start
        _fill_in(visits, length, *SPANS[length])
    for length in filter(visits.__contains__, SPANS):
        values = visits[length]
        usual = np.median(values[values > 0]) if (values > 0).any() else 0
        longest = min(max(_TIMES_THE_USUAL * usual, _ALWAYS_POSSIBLE[length]), _NEVER_POSSIBLE[length])
        faults.append((values < 0, f"“{ROLES[length]}” is negative"))
        faults.append((values > longest, f"“{ROLES[length]}” is impossibly long"))
    return faults


def _out_of_order(visits: dict[str, Array]) -> list[Fault]:
    order = [role for role in MOMENTS if role in visits]
    return [
        (visits[later] < visits[earlier], f"“{ROLES[later]}” is before “{ROLES[earlier]}”")
        for position, later in enumerate(order)
        for earlier in reversed(order[:position])
    ]


def _fill_in(visits: dict[str, Array], length: str, start: str, end: str) -> None:
    known = visits.keys() & {length, start, end}
    if known == {length, start}:
        visits[end] = visits[start] + visits[length]
    elif known == {length, end}:
        visits[start] = visits[end] - visits[length]
    elif known == {start, end}:
        visits[length] = visits[end] - visits[start]
        if length == "wait":  # a start that was worked back from rounded values may fall just before its arrival
            visits[length] = np.where(visits[length] > -_ROUNDING, np.maximum(visits[length], 0), visits[length])


def note_lost_arrivals(visits: dict[str, Array], findings: Findings) -> None:
    """Warn if enough rows were skipped to lower the arrival rate."""
    if "arrival" in visits and len(findings.skipped) > max(_FEW_SKIPPED_SHARE * findings.rows_used, _FEW_SKIPPED):
        findings.warnings.append(
            "Skipped rows count towards no estimate. If they were real patients, the arrival rate is too low. "
            "To count them, use the arrival column alone."
        )
