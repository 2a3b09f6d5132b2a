"""One shift as somebody would type it: read, and written back."""

import re
from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches

from ...model.errors import Refused
from ...model.inputs import quoted
from ...model.pathway.definition import MAX_COUNT
from .breaks import Break, breaks_in, in_the_middle
from .day_text import hours_in
from .hours import WEEKDAYS, WEEKEND, WORKING_WEEK, Hours, days_named
from .shifts import ShiftRow
from .time_text import time_in

EXAMPLE = "2, 09:00 to 21:00, Monday to Friday"
_ALL_THE_TIME, _EVERY_DAY, _NO_BREAK = "all the time", "every day", "no break"
_LIKE_A_DAY = 0.75  # a word that is this similar to a weekday is taken for a slip

_TO = r"\s*(?:[-–—]|\bto\b|\buntil\b|\bthrough\b)\s*"
_CLOCK = r"(?:\d{1,2}(?:[:.h]?\d\d(?::00)?)?(?: ?[ap]m)?|noon|midday|midnight)"
_CLEARLY_A_CLOCK = r"(?:\d{1,2}[:.h]\d\d(?::00)?(?: ?[ap]m)?|\d{1,2} ?[ap]m|0\d{3}|[12]\d{3})"
RANGE = re.compile(rf"\b(?:({_CLOCK}){_TO}({_CLOCK})|({_CLEARLY_A_CLOCK})[\s,]+({_CLEARLY_A_CLOCK}))\b")
A_DAY = r"(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?s?)"
_DAYS = re.compile(rf"\b({A_DAY})(?:{_TO}({A_DAY}))?\b")
_NAMED_DAYS = {
    r"\bweekdays?\b": WORKING_WEEK,
    r"\bweekends?\b": WEEKEND,
    r"\b(?:(?:every|each) ?day|daily|all week|7 days(?: a week)?)\b": WEEKDAYS,
}
_WHENEVER_OPEN = re.compile(rf"\b(?:{_ALL_THE_TIME}|all day|always|round the clock|24/7)\b")
_LENGTH = r"\d+(?:\.\d+)?[ -]?(?:minutes?|mins?|hours?|hrs?|h)\b"
_WHERE_BREAKS_START = re.compile(rf"(?:\bno )?\b(?:breaks?|lunch)\b|\b{_LENGTH}")
_NO_MEANING = re.compile(r"(?<![\w-])(?:an?|and|on|from|with|at|of|x|shifts?|next day)(?![\w-])|[^\w\s.-]|(?<!\d)\.")
_NUMBERED_LABEL = re.compile(r"\b(?:(?:band|grade|shift|team|ward|line|person) \d+[a-d]?|[a-z]+\d+)\b")  # as in Band 5
_TIMES = re.compile(r"(?<=\d)x(?![a-z-])|\bx(?=\d)")  # as in 2x or x2
_BY_THE_HOUR = re.compile(rf"\b(\d{{1,2}})h{_TO}(\d{{1,2}})h\b")
_NO_DAYS = ("day", "mid", "eve", "one", "two", "ten", "sho", "hub", "out", "rmn")  # short words that rotas have
_IN_WORDS = ("two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "half")
_EXCEPTIONS = ("except", "not", "but", "alternate", "other", "off")


def _number_of(day: str) -> int:
    return [name[:3].lower() for name in WEEKDAYS].index(day[:3])


def take_days(text: str) -> tuple[tuple[str, ...], str]:
    """Return the days that it names, and the rest of it. A run of days may pass the end of the week."""
    days: list[str] = []
    for first, last in _DAYS.findall(text):
        count = (_number_of(last or first) - _number_of(first)) % len(WEEKDAYS) + 1
        days += (2 * WEEKDAYS)[_number_of(first) :][:count]
    for pattern, named in _NAMED_DAYS.items():
        text, found = re.subn(pattern, " ", text)
        days += named if found else ()
    return tuple(dict.fromkeys(days)), _DAYS.sub(" ", text)


def _take_hours(text: str) -> tuple[list[Hours | None], str]:
    """Return its hours, and then any others, which are breaks; and the rest of it."""
    ranges = [hours_in(" to ".join(filter(None, ends))) for ends in RANGE.findall(text)]
    text, is_always = _WHENEVER_OPEN.subn(" ", RANGE.sub(" ", text))
    return [*([None] if is_always else []), *ranges], text


def _breaks(text: str, row: ShiftRow) -> tuple[Break, ...] | None:
    """One that has only a length is taken in turns, in the middle of the shift."""
    if not text:
        return None
    if text.startswith("no "):
        return ()
    found: list[Break] = []
    without_names = re.sub(
        r"\b(?:breaks?|lunch|an?|of|(?:un)?paid)\b:?|[()]", " ", text.replace("-min", " min").replace("-h", " h")
    )
    for part in filter(None, (one.strip() for one in without_names.split(","))):
        if not re.fullmatch(rf"{_LENGTH}|\d+", part):
            found += breaks_in(part.removeprefix("from "))
        elif row.hours is None:
            raise Refused("say when the break is, as in “break 30 min between 12:00 and 14:00”")
        elif length := time_in(part):
            found.append(in_the_middle(row.hours, length, row.people))
    if not without_names.strip(" ,"):
        raise Refused("say how long the break is, as in “30 min break”, or when, as in “break 12:30 to 13:00”")
    return tuple(found)


def _is_nearly_a_day(word: str) -> bool:
    """Such as "munday" or "wde"; or what is left of "mon-fir"."""
    days = [name.lower() for name in WEEKDAYS]
    if "-" in word.strip("-"):
        return any(map(_is_nearly_a_day, word.split("-")))
    is_short = len(word) == len("mon") and any(len({*word} & {*day[:3]}) > 1 for day in days) and word not in _NO_DAYS
    return is_short or bool(re.match("-[a-z]|[a-z]+-$", word) or get_close_matches(word, days, 1, _LIKE_A_DAY))


def _people(text: str) -> int | None:
    """Return the number in what is left of a line. Its words may name the shift or the staff."""
    words = _NO_MEANING.sub(" ", _NUMBERED_LABEL.sub(" ", text)).split()
    for word in words:
        if word in _EXCEPTIONS or _is_nearly_a_day(word):
            raise Refused(f"{quoted(word)} is not understood: name the days, as in “Monday to Friday” or “Sat, Sun”")
        if word in _IN_WORDS:
            raise Refused(f"write {quoted(word)} as a figure")
        if re.search(r"\d", word) and not (word.isascii() and word.isdigit() and 0 < int(word) <= MAX_COUNT):
            raise Refused(f"{quoted(word)} is not a number of people from 1 to {MAX_COUNT}, nor one of two clock times")
    if len(numbers := [int(word) for word in words if word.isdigit()]) > 1:
        raise Refused("it has several numbers. If one is a break, write it as “30 min”")
    return numbers[0] if numbers else None


def has_hours(text: str) -> bool:
    return bool(RANGE.search(text) or _WHENEVER_OPEN.search(text))


def rows_in(line: str, by_weekday: Mapping[str, int] | None = None) -> list[ShiftRow]:
    """The line must be in lower case. A spreadsheet may have given its numbers of people `by_weekday` instead."""
    line = _BY_THE_HOUR.sub(r"\1:00-\2:00", _TIMES.sub(" ", line.replace("\t", ", ")))
    days, line = take_days(line)
    breaks_at = match.start() if (match := _WHERE_BREAKS_START.search(line)) else len(line)
    times, rest = _take_hours(line[:breaks_at])
    if not times and not rest.strip(" ,").isdigit():
        raise Refused(f"it has no hours: write a shift as “{EXAMPLE}”")
    (hours, *pauses), people = times or [None], _people(rest)
    if by_weekday and (people or days):
        raise Refused("it has a number for each weekday, and so needs no other number or days")
    groups = [(count, (day,)) for day, count in by_weekday.items() if count] if by_weekday else [(people or 1, days)]
    rows = [ShiftRow(people=count, hours=hours, days=on) for count, on in groups]
    said_of_breaks = ", ".join(filter(None, [*map(str, pauses), line[breaks_at:].strip(" ,")]))
    return [replace(row, breaks=_breaks(said_of_breaks, row)) for row in rows]


def when_text(row: ShiftRow) -> str:
    """Return its hours and days."""
    if row.hours is None:
        return f"all day, {days_named(row.days)}" if row.days else _ALL_THE_TIME
    return f"{row.hours}, {days_named(row.days) if row.days else _EVERY_DAY}"


def row_text(row: ShiftRow) -> str:
    breaks = [_NO_BREAK] if row.breaks == () else [f"break {one}" for one in row.breaks or ()]
    return ", ".join([str(row.people), when_text(row), *breaks])
