"""A table as a CSV file."""

from typing import Any

import pandas as pd


def as_csv(table: pd.DataFrame) -> bytes:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell

    return table.astype(object).map(inert).rename(columns=inert).to_csv(index=False).encode("utf-8-sig")
