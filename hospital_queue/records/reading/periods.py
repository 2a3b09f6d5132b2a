"""Columns of text as weeks, months, quarters and years, and how long each lasts."""

import datetime as dt
import math
import re
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...model.clinic import Array
from .cells import each_distinct, labels, numbers, tidy
from .times import EPOCH, read_times
from .vocabulary import concepts, number_of, unaccented

WEEK, MONTH, QUARTER, YEAR = 7.0, 365.25 / 12, 365.25 / 4, 365.25
_NAMES = {1.0: "day", WEEK: "week", MONTH: "month", QUARTER: "quarter", YEAR: "year"}
_APRIL = 4  # when a financial year is taken to start. Another month would shift the dates, and change no rate.
_FINANCIAL = re.compile(r"(?<![\d/-])((?:19|20)?\d\d) ?[-/–] ?((?:19|20)?\d\d)(?![\d/-])")
_FULL_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_SHORT_YEAR = re.compile(r"(?<=[a-z]{3})[-/ ']+(\d\d)$|(?<=^q\d)[-/ ']+(\d\d)$|(?<=^fy) ?(\d\d)(?!\d)")
_YEAR_AND_MONTH = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])")
_QUARTER = re.compile(r"(?<![a-z])(?:q|qtr|quarter|t|trim\w*|quartal) ?([1-4])(?!\d)|(?<!\d)([1-4]) ?[qt](?![a-z])")
_WEEK = re.compile(r"(?<![a-z])(?:w|wk|week|kw|semana|semaine) ?(\d\d?)(?!\d)")
_MONTH = re.compile(r"\W*m?(\d\d?)\W*")
_FOOTNOTE = re.compile(r"^\*+ ?| ?(\*+|[(\[](note )?(\d\d?|[a-z])[)\]])$")
_A_CODE = re.compile(r"\b([a-z]{2,})\d+\b")  # such as that of a return, in DM01-JUNE-2026
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MOST_WORDS = 4  # besides its numbers
_UNREAD = (math.nan, math.nan)


class Periods(NamedTuple):
    """Each row's day since 1970, and the days that its period lasts. Those are NaN if one date is all there is."""

    day: Array
    length: float

    @property
    def name(self) -> str:
        return _NAMES.get(self.length, f"{self.length:.0f} days")


def _consecutive(match: re.Match[str] | None) -> bool:
    return match is not None and (int(match[1]) + 1) % 100 == int(match[2]) % 100


def _year_and_the_rest(text: str, financial: bool) -> tuple[int, int, str] | None:
    """The year, the month in which it starts, and what else the text says."""
    if (match := _FINANCIAL.search(text)) and financial and _consecutive(match):
        year = match[1] if len(match[1]) == 4 else f"20{match[1]}"
        return int(year), _APRIL, text.replace(match[0], " ")
    if match := _YEAR_AND_MONTH.fullmatch(text):
        return int(match[1]), 1, match[2]
    if len(years := _FULL_YEAR.findall(text)) == 1:
        return int(years[0]), 1, text.replace(years[0], " ")
    if match := _SHORT_YEAR.search(text):
        return 2000 + int(match[match.lastindex or 0]), 1, text[: match.start()] + " " + text[match.end() :]
    return None


def _first_day(year: int, month: int) -> int:
    """A month past 12 is in the next year."""
    return (dt.date(year + (month - 1) // 12, (month - 1) % 12 + 1, 1) - EPOCH).days


def _period(text: str, financial: bool) -> tuple[float, float]:
    """Its first day, and its length."""
    if not (found := _year_and_the_rest(unaccented(_FOOTNOTE.sub("", text).replace("–", "-")), financial)):
        return _UNREAD
    (year, opens, rest), names = found, re.findall(r"[a-z]{3,}", found[2])
    months = [month for name in names if (month := number_of("months", name))]
    rest = _A_CODE.sub(lambda code: code[0] if number_of("months", code[1]) else "", rest) if months else rest
    if len(names) > _MOST_WORDS or len(re.findall(r"\d+", rest)) > (0 if months else 1):
        return _UNREAD
    if months:
        return _first_day(year, months[0] + 12 * (months[0] < opens)), MONTH * ((months[-1] - months[0]) % 12 + 1)
    if match := _QUARTER.search(rest):
        return _first_day(year, opens + 3 * (int(match[1] or match[2]) - 1)), QUARTER
    if match := _WEEK.search(rest):
        with suppress(ValueError):
            return (dt.date.fromisocalendar(year, int(match[1]), 1) - EPOCH).days, WEEK
    if (match := _MONTH.fullmatch(rest)) and 1 <= int(match[1]) <= 12:
        return _first_day(year, opens + int(match[1]) - 1), MONTH
    return (_first_day(year, opens), YEAR) if re.fullmatch(r"\W*(fy)?\W*", rest) else _UNREAD


def _are_financial(column: pa.Array) -> bool:
    """2011-12 is a financial year only if every other pair of numbers in its column is one too."""
    matches = [_FINANCIAL.search(tidy(text)) for text in pc.unique(column).to_pylist()]
    return all(map(_consecutive, filter(None, matches)))


def _are_of_the_calendar(months: pa.Array, years: pa.Array) -> bool:
    """Whether a year's month 12 is ever next to its month 1, as in a financial year that runs 4 to 12 and 1 to 3."""
    number, year = numbers(months, False), labels(years)
    return bool(((np.abs(np.diff(number)) == 11) & (np.diff(year) == 0)).any() and number[0] != 1)


def with_years(column: pa.Array, name: str, years: pa.Array) -> pa.Array:
    """A column of months, quarters or weeks, each after its year. Its `name` says what a bare number is."""
    said = concepts(name)
    letter = "q" if "quarter" in said else "w" if "week" in said else "m"
    if letter == "m" and _are_of_the_calendar(column, years):
        for number, month in enumerate(_MONTHS, 1):
            column = pc.replace_substring_regex(column, f"^0?{number}$", month)
    return pc.binary_join_element_wise(years, pc.replace_substring_regex(column, r"^(\d\d?)$", letter + r"\1"), " ")


def _spacing(days: Array) -> float:
    """The usual step between dates, as one of the calendar's own if it is near enough."""
    steps = np.diff(np.unique(days[~np.isnan(days)]))
    if not len(steps):
        return math.nan
    usual = float(np.quantile(steps, 0.5, method="lower"))
    if usual < WEEK - 1:
        return 1.0
    if len(steps) > 2 and (steps == usual).all() and usual % WEEK == 0:
        return usual
    return next((length for length in _NAMES if 0.85 < usual / length < 1.2), usual)


def read_periods(column: pa.Array, days_first: bool) -> Periods:
    """Dates, or periods such as 2022-01, Jan-22, 2022Q1, 2022-W07 and 2022/23. The spacing gives their length.

    A period that is longer than most, such as a year among its months, is their total and gets no day.
    """
    day, own_length = each_distinct(column, partial(_period, financial=_are_financial(column))).T
    if np.isnan(day).mean() > 0.5:
        day = read_times(column, days_first).day
        return Periods(day, _spacing(day))
    day = np.where(own_length > np.nanmedian(own_length), np.nan, day)
    is_spaced = len(np.unique(day[~np.isnan(day)])) > 2
    return Periods(day, _spacing(day) if is_spaced else float(np.nanmedian(own_length)))
