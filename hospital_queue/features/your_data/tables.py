"""What a file gave for each input."""

from dataclasses import replace

import pandas as pd

from ...display.text_tables import setting
from ...display.words.amounts import amount, number, percent
from ...model.clinic import INPUTS
from ...records.estimating.findings import FITTED, Findings
from ...scenario import Wording


def estimates(findings: Findings, words: Wording) -> pd.DataFrame:
    """What a file gave for each input."""
    rows, words = [], replace(words, unit="hour")
    for name in FITTED:
        if name not in findings.estimates:
            rows.append((words[name].label, "not found", "", ""))
            continue
        value, low, high, count = findings.estimates[name]
        interval = "the most seen; it may be more" if high is None else _between(name, low, high, words)
        interval = interval if count else "as you gave it"
        rows.append((words[name].label, setting(name, float(f"{value:.3g}"), words), interval, f"{count:,}"))
    if findings.no_show:
        value, low, high, count = findings.no_show
        rows.append(("Bookings missed", percent(value), f"{percent(low)} to {percent(high or 1)}", f"{count:,}"))
    return pd.DataFrame(rows, columns=["Input", "Estimate", "95% interval", "Rows"])


def _between(name: str, low: float, high: float, words: Wording) -> str:
    low, high = float(f"{low:.3g}"), float(f"{high:.3g}")
    if words.as_time(name):
        return f"{amount(name, high, words)} to {amount(name, low, words)}"
    start = number(low) if INPUTS[name].kind == "rate" else amount(name, low, words)  # a rate's unit is said once
    return f"{start} to {amount(name, high, words)}"
