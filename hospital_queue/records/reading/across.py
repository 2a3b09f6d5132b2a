"""A table that has its periods across the top, with a row for each period instead."""

import re
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pyarrow as pa

from ...model.clinic import Array
from . import cells
from .limits import check_extent
from .periods import WEEK, read_periods
from .table import Table
from .vocabulary import concepts

_PERIOD, UNDER_A_PERIOD = "Period of the column", "Value in the column"
_FEWEST_PERIODS, _MOST_LABELS = 3, 40
_A_RANGE = re.compile(r"[>≥]? ?\d{1,3} ?[-–] ?\d{1,3}")


def _are_bands(names: Array, is_a_period: Array) -> bool:
    """Whether headings such as 10-11, which could be financial years, stand among others such as 0-1, which cannot."""
    is_a_range = np.array([bool(_A_RANGE.fullmatch(name)) for name in names])
    return bool((is_a_range & is_a_period).any() and (is_a_range & ~is_a_period).sum() > 1)


def _period_names(table: Table) -> list[str]:
    names = np.array(list(table.columns), object)
    periods = read_periods(pa.array(names, pa.string()), days_first=True)
    is_a_period = ~np.isnan(periods.day)
    return list(names[is_a_period]) if periods.length >= WEEK and not _are_bands(names, is_a_period) else []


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
