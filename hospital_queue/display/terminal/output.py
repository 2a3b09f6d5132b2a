"""What the command line prints."""

import json
from typing import Any

import pandas as pd

from ...model.results import Result
from ...scenario import OneStep, Wording
from ..words.amounts import measured
from ..words.recommending import Advice


def as_json(data: dict[str, Any]) -> str:
    """One object. A table in it becomes a list of rows."""

    def built_in(value: Any) -> Any:
        return (
            value.astype(object).where(value.notna(), None).to_dict("records")
            if isinstance(value, pd.DataFrame)
            else value.item()
        )

    return json.dumps(data, indent=2, default=built_in, allow_nan=False)


def as_text(table: pd.DataFrame) -> str:
    """A table in aligned columns."""
    rows = [list(table.columns), *table.astype(str).to_numpy().tolist()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def totals_text(totals: Result, words: Wording) -> str:
    """A line for each measure."""
    return "\n".join(f"{words[name].label}: {measured(name, totals, words, interval=True)}" for name in totals.values)


def paragraphs(*texts: str) -> str:
    """Those that are not empty."""
    return "\n\n".join(filter(None, texts))


def advice_json(advice: Advice) -> dict[str, Any]:
    """The dashboard's advice, with the clinic that its Apply button would set."""
    proposed = advice.proposed
    return {"text": advice.text, "clinic": vars(proposed.clinic) if isinstance(proposed, OneStep) else None}
