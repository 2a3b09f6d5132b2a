"""Rows that total other rows, and figures that run on from one period to the next."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from ....model.clinic import Array
from ...reading import cells
from ...reading.periods import YEAR
from ...reading.profile import Holds, Profile
from ...reading.table import Table
from ...reading.vocabulary import is_exactly, meaning_of, words
from ..findings import Findings
from ..reading import Reading
from ..relations import NEARLY_ALL
from ..sample import profiles_of
from .figures import band_named

_ROUNDING, _HIDDEN = 0.002, 5  # of a total; and the most that one suppressed count may be
_TOO_MANY_TO_COINCIDE = 5  # parts, which then show their total in a single period
_UNLISTED, _MANY_PARTS = 0.08, 7  # a total of many parts may have a few more that are not in the file
_MOST_LEVELS = 3  # below a total, in one column: regions, their hospitals and those hospitals' sites
_NEARLY = 0.1
_MOST_ROWS_FOR_SUBTOTALS = 200_000
_FEWEST_RISES, _A_RESET = 3, 0.7


def _numbers_its_categories(column: Profile) -> bool:
    """As one of urgency does, from 1 to 5: each is about as common as the others."""
    if not column.is_category or column.says("count", "value", "list", "referrals", "removals", "new", "positives"):
        return False
    if band_named(column.name):  # the longest waits are few
        return False
    rows = list(cells.commonest(column.column, column.distinct).values())
    return bool(np.nanmax(column.numbers) <= column.distinct and min(rows) >= NEARLY_ALL * max(rows))


def labels_of(profiles: Sequence[Profile], used: Collection[str]) -> list[Profile]:
    """The columns that may tell apart the rows of one period, such as its sites and specialties."""

    def is_a_code(one: Profile) -> bool:
        is_named_so = one.says("id", "site", "specialty") and not one.says("count", "value", "list", "wait")
        return (is_named_so or _numbers_its_categories(one)) and one.is_whole and one.distinct <= len(one.column) / 2

    spare = [one for one in profiles if one.name not in used]
    return [one for one in spare if one.holds in (Holds.TEXT, Holds.PERIODS) or is_a_code(one)]


def labels_in(table: Table, reading: Reading) -> list[Profile]:
    """Those that differ from row to row, and that have no other role."""
    labels = labels_of(profiles_of(table), reading.used - {reading.columns.get("site")})
    return [one for one in labels if one.distinct > 1]


def _speaks_of_a_total(label: Profile) -> Array:
    return cells.each_distinct(label.column, lambda text: "total" in words(text) or bool(meaning_of(text, "total"))) > 0


def _named_totals(label: Profile, key: Array, weight: Array, rows: Array) -> Array:
    """“Total” is one, but “Total hip replacement” only if the other rows add up to it."""
    exact = cells.each_distinct(label.column, lambda text: is_exactly(text, "total")) > 0
    if (exact & rows).any():
        return exact
    loosely = _speaks_of_a_total(label)
    judged = rows & np.isin(key, key[rows & loosely & (weight > 0)])  # a total that is missing shows nothing
    the_rest = weight[judged & ~loosely].sum() / max(weight[judged & loosely].sum(), 1)
    return loosely & (1 - _NEARLY < the_rest < 1 + _ROUNDING)


def _summing_rows(label: Array, key: Array, weight: Array, hidden: Array) -> Array | None:
    """The rows whose label has as much as all the others with their `key`, or as each level of them; if any do."""
    rows = pd.DataFrame({"key": key, "label": label, "weight": weight, "hidden": hidden})
    sums = rows.groupby(["key", "label"])["weight"].sum()
    each = sums.groupby("key").agg(["max", "sum", "size"]).assign(hidden=rows.groupby("key")["hidden"].sum())
    judged = each[(each["size"] > 2) & (each["max"] > 0)]
    is_enough = len(judged) > 1 or (judged["size"] > _TOO_MANY_TO_COINCIDE).any()
    if not is_enough or judged["sum"].sum() < NEARLY_ALL * each["sum"].sum() / 2:
        return None
    top, rest = judged["max"], judged["sum"] - judged["max"]
    levels = round((rest / top).median())
    short, allowed = levels * top - rest, _ROUNDING * top
    may_lack_parts = (judged["size"] > _MANY_PARTS) & (levels == 1) & (len(judged) > 2)
    missing = _HIDDEN * judged["hidden"] + _UNLISTED * top * may_lack_parts
    adds_up = (short >= -allowed) & (short <= allowed + missing) & (judged["size"] > levels + 1)
    if not 1 <= levels <= _MOST_LEVELS or adds_up.mean() < NEARLY_ALL:
        return None
    largest = sums.sort_values(kind="stable").groupby("key").tail(1).index
    return pd.MultiIndex.from_arrays([key, label]).isin(largest)


def _grand_totals(label: Profile, key: Array, weight: Array, rows: Array) -> Array | None:
    """The rows that add up the other totals, of which only some may be given in detail."""
    totals = rows & _speaks_of_a_total(label)
    found = _summing_rows(label.labels[totals], key[totals], weight[totals], np.zeros(totals.sum(), bool))
    return None if found is None else np.isin(label.labels[rows], label.labels[totals][found])


def _totals_in(label: Profile, others: Sequence[Profile], key: Array, weight: Array, rows: Array) -> Array | None:
    """Which of these `rows` total the rest of them, by this column: in each period, or within another column."""
    filled, hidden = np.nan_to_num(weight), np.isnan(weight)
    named = _named_totals(label, key, filled, rows)[rows]
    if named.any() and not named.all():
        return named | ~np.isin(key[rows], key[rows][named])
    coarser = [one for one in others if one.distinct < label.distinct and rows.sum() < _MOST_ROWS_FOR_SUBTOTALS]
    for keys in (key, *(key * (one.distinct + 2) + one.labels + 1 for one in coarser)):
        if (found := _summing_rows(label.labels[rows], keys[rows], filled[rows], hidden[rows])) is not None:
            return found
    return _grand_totals(label, key, filled, rows)


def _has_totals_among_their_parts(label: Profile, at_first: Array, kept: Array) -> bool:
    """It has not, if its totals were kept and most other rows dropped because of another column, such as its code."""
    says_total = cells.each_distinct(label.column, lambda text: "total" in words(text)) > 0
    if not 0 < says_total[kept].mean() < 1:
        return False
    return bool(kept[at_first & ~says_total].mean() > kept[at_first & says_total].mean() / 2)


def counted_once(labels: Sequence[Profile], key: Array, weight: Array, rows: Array, findings: Findings) -> Array:
    """Those of the `rows` that count everybody once. A total is kept, in place of its parts.

    Rows are compared only with those that have their `key`, such as their period. Dropping one column's parts
    can show another's total, so each column is then tried again.
    """
    at_first, rows, untried, with_totals = rows, rows.copy(), list(labels), []
    while untried:
        label = untried.pop(0)
        if (totals := _totals_in(label, labels, key, weight, rows)) is not None and not totals.all():
            rows[rows] = totals
            with_totals.append(label.name)
            untried = [label, *untried, *(one for one in labels if one is not label and one not in untried)]
    for label in labels:
        if label.name in with_totals:
            findings.notes.append(f"Some rows of “{label.name}” total the others, so only the totals were counted.")
        elif _has_totals_among_their_parts(label, at_first, rows):
            findings.warnings.append(
                f"Some rows of “{label.name}” say “total”, but the others do not add up to them, so all were counted. "
                "If they do total others, choose one."
            )
    return rows


def without_running_totals(figure: pd.Series, length: float) -> pd.Series | None:
    """Each period's own count, if a figure that is indexed by day climbs through each year and then starts again."""
    values, days = figure.to_numpy(), figure.index.to_numpy()
    resets = np.flatnonzero(values[1:] < _A_RESET * values[:-1]) + 1
    rises = np.delete(np.diff(values), resets - 1)
    if len(rises) < _FEWEST_RISES or (rises > 0).mean() < NEARLY_ALL:
        return None
    opens = days[resets[0]] if len(resets) else days[0]
    place = np.round((days - opens + length / 2) % YEAR / length + 0.5)  # in its year, from 1
    each = values / place
    is_steady = np.quantile(each, NEARLY_ALL) < 2 * np.quantile(each, 1 - NEARLY_ALL)
    if (place[resets] != 1).any() or not is_steady or np.median(rises) < np.median(each) / 2:
        return None
    follows = np.diff(place, prepend=np.nan) == 1
    return figure.diff().where(follows, figure.where(place == 1)).dropna()
