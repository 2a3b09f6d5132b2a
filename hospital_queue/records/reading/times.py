"""Columns of text as dates and times of day, in the many ways that people write them."""

import datetime as dt
import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...model.clinic import Array
from ...model.errors import Refused
from .cells import each_distinct
from .vocabulary import number_of, unaccented

DAY = 86_400
EPOCH = dt.date(1970, 1, 1)
_EXCEL_EPOCH = 25_569  # Excel's serial number for EPOCH
_ISO = r"^(19|20|21)\d\d-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d{1,6})?)?"
_ZONE = r"(Z|[-+]\d\d:\d\d)$"
_DATE_SPACE_TIME = r"^\d{1,4}[-/.]\w{1,9}[-/.]\d{1,4} \d\d?:\d\d"
_STAMP = re.compile(
    r"(?:(.*?)[\st,]+)??(\d{1,2})(?:[:h.](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?\s*(?:([ap])\.?m\.?)?|\s*([ap])\.?m\.?)"
    r"\s*(?:z|utc|gmt)?\s*(?:([-+])(\d\d):?(\d\d)?)?"
)
_RANGE = re.compile(
    r"(\d{1,2})(?:[:.h](\d\d))?\s*([ap])?\.?m?\.?\s*(?:-|–|—|to)\s*(\d{1,2})(?:[:.h](\d\d))?\s*([ap])?\.?m?\.?"
)
_NOTHING = (math.nan, math.nan, math.nan)


class Times(NamedTuple):
    """Days since 1970, seconds since midnight, and the zone's offset in seconds. NaN where a cell has none."""

    day: Array
    clock: Array
    offset: Array


def day_first(columns: Iterable[pa.Array]) -> tuple[bool | None, bool]:
    """Whether 01/02/2024 has the day first (None if the columns cannot tell), and whether any date is of that kind."""
    firsts = seconds = 0
    dates: set[tuple[int, int, str]] = set()
    open_question = False
    for column in columns:
        heads = pc.unique(pc.utf8_slice_codeunits(column, 0, 14)).to_pylist()
        for match in filter(
            None, map(re.compile(r"(?:[A-Za-z]{3},? )?(\d{1,2})([-/.])(\d{1,2})\2(\d{2,4})").match, heads)
        ):
            first, second = int(match[1]), int(match[3])
            dates.add((first, second, match[4]))
            firsts += second <= 12 < first <= 31 or (match[2] == "." and second <= 12)
            seconds += first <= 12 < second <= 31
            open_question |= first != second and max(first, second) <= 12
    if open_question and min(firsts, seconds) > 0.1 * max(firsts, seconds):
        raise Refused("some dates have the day first and others the month, so the rest cannot be read: use one order")
    return (_day_first_if_monthly(dates) if firsts == seconds else firsts > seconds), open_question


def _day_first_if_monthly(dates: set[tuple[int, int, str]]) -> bool | None:
    """Over several years, the part that is always 1 is the day: they are not the first days of each January."""
    firsts, seconds, years = ({date[part] for date in dates} for part in range(3))
    if len(years) < 2 or (firsts == {1}) == (seconds == {1}):
        return None
    return firsts == {1}


def _date(text: str, days_first: bool) -> float:
    parts = re.findall(r"\d+|[a-z]{3,}", unaccented(text).replace("-feira", ""))
    if len(parts) == 4 and number_of("weekdays", parts[0]) is not None:
        parts = parts[1:]
    if re.fullmatch(r"(19|20)\d{6}", text, re.ASCII):
        parts = [text[:4], text[4:6], text[6:]]
    names = [part for part in parts if not part.isdigit() and number_of("months", part)]
    digits = [part for part in parts if part.isdigit()]
    if len(parts) != 3 or len(names) + len(digits) != 3 or len(names) > 1:
        return math.nan
    if names:
        day, year = map(int, digits[::-1] if len(digits[0]) == 4 else digits)
        month = number_of("months", names[0]) or 0
    elif len(digits[0]) == 4:
        year, month, day = map(int, digits)
    else:
        day, month, year = map(int, digits)
        day, month = (day, month) if days_first else (month, day)
    year += 2000 if year < 70 else 1900 if year < 100 else 0
    with suppress(ValueError, OverflowError):
        return (dt.date(year, month, day) - EPOCH).days if 1899 <= year < 2200 else math.nan
    return math.nan


def _clock(hour: int, minute: int, second: float, half: str | None) -> float:
    if minute > 59 or second >= 61 or hour > (12 if half else 24):
        return math.nan
    return (hour % 12 + 12 * (half == "p") if half else hour) * 3600 + minute * 60 + second


def _serial(number: float) -> tuple[float, float, float]:
    """Excel's days and fractions of a day, or seconds since 1970."""
    if number < 1:
        return math.nan, round(number * DAY), math.nan
    if 20_000 < number < 80_000:
        return *divmod(round((number - _EXCEL_EPOCH) * DAY), DAY), math.nan
    return (*divmod(number, DAY), math.nan) if 5e8 < number < 4e9 else _NOTHING


def _iso(stamps: pa.Array) -> Array:
    day, micros = np.divmod(stamps.cast(pa.timestamp("us")).cast(pa.int64()).to_numpy(), DAY * 10**6)
    return np.column_stack([day, micros / 1e6, np.full(len(day), np.nan)])


def _zoned(stamps: pa.Array) -> Array:
    table = _iso(pc.replace_substring_regex(stamps, _ZONE, ""))
    instants = stamps.cast(pa.timestamp("us", "UTC")).cast(pa.int64()).to_numpy() / 1e6
    table[:, 2] = (table[:, 0] * DAY + table[:, 1] - instants).round()
    return table


def _in_halves(read: Callable[[str], tuple[float, float, float]], stamps: pa.Array) -> Array:
    """A log has few different dates, and few different times of day, though nearly every pair is new."""
    halves = pc.split_pattern(stamps, " ", max_splits=1)
    dates, table = (each_distinct(pc.list_element(halves, half), read) for half in (0, 1))
    table[:, 0] = dates[:, 0]
    table[np.isnan(table[:, :2]).any(axis=1)] = np.nan
    return table


def read_times(column: pa.Array, days_first: bool) -> Times:
    """Every cell as a date, a time of day or both."""
    date = cache(partial(_date, days_first=days_first))

    def read(text: str) -> tuple[float, float, float]:
        if re.fullmatch(r"\d{5}([.,]\d+)?|0([.,]\d{3,}|[.,]\d|[.,][27]5)?|\d{9,10}(\.\d+)?", text, re.ASCII):
            return _serial(float(text.replace(",", ".")))
        if re.fullmatch(r"\d{3,4}", text, re.ASCII):  # 0805
            return math.nan, _clock(int(text[:-2]), int(text[-2:]), 0, None), math.nan
        match = None if ":" not in text and not math.isnan(date(text)) else _STAMP.fullmatch(text)
        if not match:
            return date(text), math.nan, math.nan
        before, hour, minute, second, half, bare_half, sign, zone_hours, zone_minutes = match.groups()
        clock = _clock(int(hour), int(minute or 0), float((second or "0").replace(",", ".")), half or bare_half)
        day = date(before) if before else math.nan
        if math.isnan(clock) or (before and math.isnan(day)):
            return _NOTHING
        offset = int(sign + "1") * (int(zone_hours) * 3600 + int(zone_minutes or 0) * 60) if sign else math.nan
        return day, clock, 0 if text.endswith(("z", "utc", "gmt")) else offset

    table, rest = np.full((len(column), 3), np.nan), pc.binary_length(column).to_numpy() > 0
    for pattern, quickly in ((_ISO + "$", _iso), (_ISO + _ZONE, _zoned), (_DATE_SPACE_TIME, partial(_in_halves, read))):
        found = rest & pc.match_substring_regex(column, pattern).to_numpy(zero_copy_only=False) if rest.any() else rest
        if found.any():
            with suppress(pa.ArrowInvalid):  # such as 30 February
                table[found] = quickly(column.filter(found))
                rest = rest & ~found
    if rest.any():
        table[rest] = each_distinct(column.filter(rest), read)
    table[table[:, 0] < 4 - _EXCEL_EPOCH, 0] = np.nan  # Excel's day zero, under a time with no date
    return Times(*table.T)


def read_ranges(column: pa.Array) -> tuple[Array, Array]:
    """The start and length in seconds of periods such as 6AM-7AM or 08:00-08:30. A bare hour has no length."""

    def read(text: str) -> tuple[float, float]:
        if re.fullmatch(r"\d{1,2}", text, re.ASCII) and int(text) <= 24:
            return int(text) * 3600, math.nan
        if not (match := _RANGE.fullmatch(text.replace("noon", "12pm").replace("midnight", "12am"))):
            return math.nan, math.nan
        end = _clock(int(match[4]), int(match[5] or 0), 0, match[6])
        start = _clock(int(match[1]), int(match[2] or 0), 0, match[3] or match[6])
        if match[6] and not match[3] and (end - start) % DAY > DAY / 2:  # 11-12pm
            start = (start + DAY / 2) % DAY
        return start, (end + 60 * (match[5] == "59") - start) % DAY or DAY

    start, length = each_distinct(column, read).T
    wraps = (length > DAY / 2) & (length < DAY * 0.75) & ((start + length) % DAY < DAY / 4)
    if wraps.any() and np.nanmax(start) < 13 * 3600:  # 12:00-1:00 shows a twelve-hour clock, so 2:00 is after noon
        return np.where(start < DAY / 4 + 1800, start + DAY / 2, start), np.where(wraps, length - DAY / 2, length)
    return start, length


def as_date(day: float) -> dt.date:
    """From days since 1970."""
    return EPOCH + dt.timedelta(days=int(day))
