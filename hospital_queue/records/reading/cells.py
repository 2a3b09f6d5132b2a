"""Columns of text as numbers, durations, results and labels. NaN marks a cell that is blank or unreadable."""

import math
import re
import unicodedata
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...model.clinic import Array
from .vocabulary import is_exactly, number_of

LONGEST = 80  # characters of a cell that are read
_BLANKS = pa.array(
    [
        "",
        "-",
        "--",
        "–",
        "—",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "null",
        "nan",
        "nat",
        "none",
        "nil",
        "no",
        "not needed",
        "not done",
        "not required",
    ]
)
_SUPPRESSED = r"^(\*+|\.\.+|:|\[[a-z]{1,4}\]|[<≤]=? ?\d\d?|np|n\.p\.|supp|suppressed)$"
_SIGNS = {"+": 1.0, "+ve": 1.0, "p": 1.0, "-": 0.0, "-ve": 0.0}
_CLOCKED = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_WITH_UNIT = re.compile(r"(\d+(?:[.,]\d+)?) ?(s|m|h)(?:ec|econd|in|inute|r|our)?s?")


def blank(column: pa.Array) -> Array:
    """Which cells are empty, or say that there is no value."""
    return pc.is_in(pc.ascii_lower(column), _BLANKS).to_numpy(zero_copy_only=False)


def suppressed(column: pa.Array) -> Array:
    """Which cells have a mark in place of a count that is too small to publish."""
    return pc.match_substring_regex(column, _SUPPRESSED, ignore_case=True).to_numpy(zero_copy_only=False)


def tidy(text: str) -> str:
    """One spelling for what differs only in case, width, accents' encoding, spacing or a final full stop."""
    return " ".join(unicodedata.normalize("NFKC", text[:200]).lower().split()).removesuffix(".")


def each_distinct(column: pa.Array, read: Callable[[str], Any]) -> Array:
    """Read every different value once."""
    encoded = pc.dictionary_encode(column)
    return np.array([read(tidy(text[:LONGEST])) for text in encoded.dictionary.to_pylist()], float)[
        encoded.indices.to_numpy()
    ]


def labels(column: pa.Array) -> Array:
    """A number for each different label, and -1 for an empty cell. `NA` is a label like any other."""
    codes = pc.dictionary_encode(pc.utf8_lower(column)).indices.to_numpy()
    return np.where(pc.binary_length(column).to_numpy() > 0, codes, -1)


def equal_to(column: pa.Array, text: str) -> Array:
    """Whatever the case and spacing."""
    return each_distinct(column, tidy(text[:LONGEST]).__eq__) > 0


def _any(column: pa.Array, pattern: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(column, pattern)).as_py())


def numbers(column: pa.Array, decimal_comma: bool, whole: bool = False) -> Array:
    """The decimal mark is settled from the whole column, and failing that from the file's separator.

    In a column of `whole` numbers, 1,234 means a thousand and more. So does 1.234, where the file has decimal commas.
    """
    values, grouped = pc.unique(column), r"[1-9]\d{0,2}([.,]\d{3})+"
    telling = values.filter(pc.invert(pc.match_substring_regex(values, f"^{grouped}$")))
    comma, point = _any(telling, r"^[-\d. ]*,\d+$"), _any(telling, r"^[-\d, ]*\.\d+$")
    decimal_comma = comma if comma != point else decimal_comma

    def read(text: str) -> float:
        text = re.sub(r"[\s'’]", "", text)
        might_be_a_fraction = text.count(".") == 1 and not decimal_comma
        if whole and not (comma or point or might_be_a_fraction) and re.fullmatch(grouped, text):
            return float(re.sub("[.,]", "", text))
        mark, thousands = (",", ".") if decimal_comma else (".", ",")
        if re.fullmatch(rf"[1-9]\d{{0,2}}(\{thousands}\d{{3}})+(\{mark}\d*)?", text):
            text = text.replace(thousands, "")
        if not re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,2})?", text, re.ASCII):
            return math.nan
        return float(text.replace(",", "."))

    return each_distinct(column, read)


def stated_seconds(column: pa.Array, minutes_first: bool = False) -> Array:
    """Durations that carry their own unit: 0:12:30, or 12 min. Unless told, two parts are hours and minutes."""

    def read(text: str) -> float:
        if match := _CLOCKED.fullmatch(text):
            if minutes_first and not match[3]:
                return int(match[1]) * 60 + int(match[2])
            return int(match[1]) * 3600 + int(match[2]) * 60 + float(match[3] or 0)
        if match := _WITH_UNIT.fullmatch(text):
            return float(match[1].replace(",", ".")) * {"s": 1, "m": 60, "h": 3600}[match[2]]
        return math.nan

    return each_distinct(column, read)


def _result(text: str) -> float:
    if text in _SIGNS:
        return _SIGNS[text]
    if is_exactly(text, "positive") or is_exactly(text, "yes"):
        return 1.0
    return 0.0 if is_exactly(text, "negative") or is_exactly(text, "no") else math.nan


def results(column: pa.Array) -> Array:
    """1 for a positive or a yes, and 0 for a negative or a no."""
    return each_distinct(column, _result)


def weekdays(column: pa.Array) -> Array:
    """From 0 for Monday."""
    return each_distinct(column, lambda text: math.nan if (day := number_of("weekdays", text)) is None else day)


def commonest(column: pa.Array, most: int) -> dict[str, int]:
    """Up to this many of the cells that are not empty, with how often each occurs."""
    counts = pc.value_counts(column.filter(pc.not_equal(column, "")))
    order = np.argsort(-counts.field("counts").to_numpy(), kind="stable")[:most]
    return {item["values"]: item["counts"] for item in counts.take(order).to_pylist()}
