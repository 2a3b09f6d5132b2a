"""A table that has its periods across the top, with a row for each period instead."""

from dataclasses import replace
from itertools import takewhile

import numpy as np
import pyarrow as pa

from . import cells
from .limits import check_extent
from .periods import WEEK, read_periods
from .table import Table
from .vocabulary import concepts

_PERIOD, UNDER_A_PERIOD = "Period of the column", "Value in the column"
_FEWEST_PERIODS, _MOST_LABELS = 3, 40


def _period_names(table: Table) -> list[str]:
    names = np.array(list(table.columns), object)
    periods = read_periods(pa.array(names, pa.string()), days_first=True)
    return list(names[~np.isnan(periods.day)]) if periods.length >= WEEK else []


def _says_what_its_rows_are(name: str, column: pa.Array) -> bool:
    """Sites, specialties or a list's figures. Other rows may count things that cannot be added up."""
    in_cells = {meaning for text in cells.commonest(column, _MOST_LABELS) for meaning in concepts(text)}
    return bool(concepts(name) & {"site", "specialty", "measure"} or in_cells & {"referrals", "list"})


def with_periods_down(table: Table) -> Table:
    """Only the labels before the periods are kept, since what follows sums them up. Another shape is left as it is."""
    periods = _period_names(table)
    labels = {name: column for name, column in table.columns.items() if name not in periods}
    if len(periods) < max(len(labels), _FEWEST_PERIODS):
        return table
    if len(table.rows) > 1 and not any(_says_what_its_rows_are(*label) for label in labels.items()):
        return table
    leading = takewhile(lambda name: name not in periods, table.columns)
    labels = {name: labels[name] for name in leading if "total" not in concepts(name)}
    check_extent(len(periods) * len(table.rows), len(labels) + 2, "with a row for each period, the file")
    long = replace(table, columns=labels).take(np.tile(np.arange(len(table.rows)), len(periods)))
    added = {
        _PERIOD: pa.array(np.repeat(periods, len(table.rows))),
        UNDER_A_PERIOD: pa.concat_arrays([table.columns[name] for name in periods]),
    }
    note = f"The periods run across the top. They were read as “{_PERIOD}”, and their cells as “{UNDER_A_PERIOD}”."
    return replace(long, columns=long.columns | added, notes=(*table.notes, note))
