"""Numbers as a manager would say them: with units, without exponents, and never 0 for what is not zero."""

import math
from collections.abc import Mapping, Sequence

from ...model.clinic import INPUTS, MAX_WINDOW
from ...model.inputs import Quantity
from ...model.measures import MEASURES
from ...model.results import Result
from ...model.targets import SHARES_IN_TIME
from ...scenario import HOURS, Wording
from ...scenario.wording import Noun

Card = tuple[Quantity, str, str]
"""What a figure is, the figure, and a line to go under it."""

LOSSES = ("p_block", "p_leave", "p_lost")
"""Shares that are often tiny, and are then said as "1 in 5,300"."""

_WORKED_OUT = (*MEASURES, "p_overtime")  # unlike an input, these are rounded
_HEAD_COUNTS = ("arrivals", "tested", "turned_away", "gave_up", "lost")  # of a day, which are said as whole people
_GROWING = ("mean_wait", "wait_q90", "turnaround_q90", "mean_queue", "mean_time_in_system", "mean_in_system")
_SMALLEST_COUNT = 0.001
_HARDLY_ANY, _NEARLY_ALL = 0.001, 0.999
_ROUNDS_TO_NINE_IN_TEN = 0.895
_SMALLEST_NUMBER = 1e-6
_SMALLEST_SHARE = 1e-9
_UNDER_ONE_PER_CENT = 0.00995  # anything larger rounds to 1%
_ROUNDING = 1e-12
_SAME = 1e-9
_MINUTE, _HOUR, _DAY = 60, 3600, 86_400


def number(value: float, digits: int = 3) -> str:
    """To this many significant digits, but never rounding the whole part."""
    size = abs(value)
    if 0 < size < _SMALLEST_NUMBER:
        return "under 0.000001"
    decimals = max(digits - 1 - math.floor(math.log10(size)), 0) if size else 0
    text = f"{value:,.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")


def money(value: float) -> str:
    """With two decimals where they matter."""
    whole = abs(value - round(value)) < _SAME * abs(value)
    return f"{value:,.2f}".replace("-", "−") if 0.1 <= abs(value) < 100 and not whole else number(value)


def percent(value: float, digits: int = 2) -> str:
    """A share near 100% gets a third digit, and is never rounded up to it."""
    if _NEARLY_ALL < value < 1 - _ROUNDING and digits < 4:
        return "over 99.9%"
    return number(100 * value, max(digits, 3) if _ROUNDS_TO_NINE_IN_TEN <= value <= 1.1 else digits) + "%"


def is_rare(value: float) -> bool:
    """Whether `share` says it as "1 in" so many."""
    return _SMALLEST_SHARE <= value < _UNDER_ONE_PER_CENT


def share(value: float, tiny: str = "under 1 in a billion") -> str:
    """12%, or 1 in 5,300."""
    if 0 < value < _SMALLEST_SHARE:
        return tiny
    if is_rare(value):
        one_in = float(f"{1 / value:.2g}")
        return f"1 in {number(one_in / 1e6)} million" if one_in >= 1e6 else f"1 in {one_in:,.0f}"
    return percent(value) if value else "none"


def under_a_second(value: float, unit: str) -> bool:
    return value * HOURS[unit] * _HOUR < 0.95


def duration(value: float, unit: str) -> str:
    """In the two units that suit its size: 2 min 30 s, 1 h 32 min, 3 days 12 h."""
    seconds = value * HOURS[unit] * _HOUR
    if under_a_second(value, unit):
        return "under 1 s" if seconds else "0 min"
    if seconds < 10 * _MINUTE:
        return _in_two_units(round(seconds), 60, "min", "s")
    if seconds < 2 * _DAY:
        return _in_two_units(round(seconds / _MINUTE), 60, "h", "min")
    if seconds < 100 * _DAY:
        return _in_two_units(round(seconds / _HOUR), 24, "days", "h")
    return f"{seconds / _DAY:,.0f} days"


def _in_two_units(smalls: int, in_a_large: int, large: str, small: str) -> str:
    whole, rest = divmod(smalls, in_a_large)
    return " ".join(f"{count} {name}" for count, name in ((whole, large), (rest, small)) if count)


def per(unit: str) -> str:
    """An hour, a day."""
    return f"an {unit}" if unit in ("hour", "open day") else f"a {unit}"


def _count(value: float) -> str:
    return "under 0.001" if 0 < value < _SMALLEST_COUNT else number(value, 3 if value >= 1 else 2)


def counted(value: float, noun: Noun) -> str:
    """1 patient, 2.5 patients."""
    text = _count(value)
    return f"{text} {noun.one if text == '1' else noun.many}"


def amount(name: str, value: float | None, words: Wording, bare: bool = False) -> str:
    """The value of any input or measure, with its unit. A `bare` count leaves out what it counts."""
    kind, noun = words[name].kind, words.counted(name)
    if value is None:
        return "not set"
    if words.as_time(name):
        return duration(1 / value, words.unit)
    if kind == "duration":
        return duration(value, words.unit)
    if name in LOSSES:
        return share(value, "almost none") if bare else share(value)
    if kind == "share" and name in _WORKED_OUT and 0 < value < _HARDLY_ANY:
        return "under 0.1%"
    if kind == "share":
        return percent(value, 2 if name in _WORKED_OUT else 4)
    if kind == "price":
        return money(value)
    if kind == "money":
        return f"{money(value)} {per(words.unit)}"
    if kind == "rate":
        return f"{number(value, 4)} {per(words.unit)}"
    if noun is None:
        return number(value)
    if name in _HEAD_COUNTS:
        return _heads(value) if bare else f"{_heads(value)} {noun.one if value < 1.5 and value else noun.many}"
    return _count(value) if bare else counted(value, noun)


def _heads(value: float) -> str:
    return "under 1" if 0 < value < 1 else f"{value:,.0f}"


def grows_without_end(result: Result) -> bool:
    """Overloaded, with ample room. Its long-run queue and losses would only reflect how much room was assumed."""
    return "load" in result and result["load"] > 1 and result["window"] == MAX_WINDOW and not result["patience"]


def least_likely(value: float, half_width: float) -> float:
    """Return the low end of an estimate's interval, taken as a ratio so that it stays above zero."""
    return value / (1 + half_width / value) if value else 0.0


def most_likely_share(share: float, half_width: float) -> str:
    """Say the high end of a share's interval, in whole per cent."""
    return f"at most {min(math.ceil(100 * (share + half_width)), 100)}%"


def _until_it_settles(name: str, result: Result, words: Wording, bare: bool) -> str | None:
    """A run starts empty, so one that has not settled gives only a limit on whatever grows with the queue."""
    value, width = result[name], result.half_width.get(name, 0)
    if name in SHARES_IN_TIME:
        return most_likely_share(value, width)
    if name in (*_GROWING, *LOSSES) and value:
        return f"at least {amount(name, float(f'{least_likely(value, width):.2g}'), words, bare)}"
    return None


def _bound(name: str, result: Result, words: Wording) -> str | None:
    """An estimate that is too small, or too near 100%, to give a figure for: as the far end of its interval."""
    value, width = result[name], result.half_width.get(name, 0)
    if name in LOSSES and not value:
        return "none seen"
    if words[name].kind == "share" and name not in LOSSES and value > _NEARLY_ALL:
        return f"over {number(math.floor(1000 * min(value - width, _NEARLY_ALL)) / 10)}%"
    if words[name].kind == "share" and name not in LOSSES and value < _HARDLY_ANY:
        return f"under {number(math.ceil(1000 * max(value + width, _HARDLY_ANY)) / 10)}%"
    if words[name].kind == "duration" and under_a_second(value + width, words.unit):
        return "under 1 s"
    if name in _HEAD_COUNTS and value + width < 1:
        return "under 1"
    if words.counted(name) and value < _SMALLEST_COUNT:
        return f"under {number(max(float(f'{value + width:.1g}'), _SMALLEST_COUNT))}"
    return None


def _known_digits(name: str, result: Result, words: Wording) -> float:
    """An estimate, rounded where its interval begins. A duration is rounded in seconds, minutes or hours."""
    value, width = result[name], result.half_width.get(name)
    if not width or not value:
        return value
    step = 1.0
    if words[name].kind == "duration":
        second = 1 / (HOURS[words.unit] * _HOUR)
        step = second * max(size for size in (1, _MINUTE, _HOUR) if size == 1 or size * second <= width)
    step *= 10 ** math.floor(math.log10(min(width, value) / step))
    return round(value / step) * step


def margin(name: str, result: Result, words: Wording) -> str:
    """The 95% interval of an estimate, as "± 4 min". Empty for an exact value, a bound, or one too small to say.

    A run that has not settled has none, since its interval says nothing of how far it still has to go.
    """
    width, kind = result.half_width.get(name), words[name].kind
    if not width or not result.settled or _bound(name, result, words) or grows_without_end(result):
        return ""
    if kind == "share":
        return f"± {percent(width, 1)}"
    if (kind == "duration" and under_a_second(width, words.unit)) or (name in _HEAD_COUNTS and width < 1):
        return ""
    if kind == "number":
        return f"± {number(width, 1)}"
    return f"± {amount(name, float(f'{width:.2g}'), words)}"


def measured(
    name: str, result: Result, words: Wording, interval: bool = False, bare: bool = False, mark: str = "≈"
) -> str:
    """A measure, to no more digits than are known, with a `mark` before it if it is an estimate."""
    if name in (*_GROWING, *LOSSES) and grows_without_end(result):
        return "none yet" if name in LOSSES else "keeps growing"
    if result.exact or name == "load" or name in INPUTS:
        return amount(name, result[name], words, bare)
    if not result.settled and (limit := _until_it_settles(name, result, words, bare)):
        return limit
    if bound := _bound(name, result, words):
        return bound
    value = _known_digits(name, result, words)
    text = amount(name, value, words, bare)
    if (interval or bare) and name in LOSSES and is_rare(value):
        text = percent(value)  # in the same form as its interval
    return f"{mark} {text} {margin(name, result, words) if interval else ''}".strip()


def cards(result: Result, notes: Mapping[str, str], words: Wording) -> list[Card]:
    """Each of these measures that the result has: its value, and a line to go under it with its note and interval."""
    found = []
    for name in filter(result.__contains__, notes):
        value, noun = measured(name, result, words, bare=True), words.counted(name)
        several = words[name].kind == "number" and any(map(str.isdigit, value)) and value not in ("1", "≈ 1")
        note = notes[name] or (noun.many if noun and several else "")  # underneath, so that a card can be narrow
        found.append((words[name], value, ", ".join(filter(None, [note, margin(name, result, words)]))))
    return found


def said(name: str, result: Result, words: Wording) -> str:
    """A measure, for the middle of a sentence."""
    return measured(name, result, words, mark="about")


def difference(name: str, value: float, base: float, words: Wording) -> str:
    """How much more or less than `base`."""
    change = value - base
    if abs(change) <= _SAME * max(abs(value), abs(base)):
        return "same"
    if words[name].kind == "share":
        text = counted(float(f"{100 * abs(change):.2g}"), Noun("point", "points"))
    else:
        text = amount(name, abs(change), words)
    return f"{text} {'more' if change > 0 else 'less'}"


def lower(label: str) -> str:
    """A label, for the middle of a sentence."""
    return label[0].lower() + label[1:]


def listed(items: Sequence[str], most: int | None = None) -> str:
    """A, b and c; or past the `most` that may be named: a, b and 5 more."""
    if most and len(items) > most:
        items = [*items[:most], f"{len(items) - most} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def sentence(text: str) -> str:
    """With a capital and a full stop."""
    return text[0].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")


def clock(hours: float, long: bool = False) -> str:
    """Hours since the first midnight as 10:30, or as "day 2, 10:30" when a day is `long`."""
    day, minutes = divmod(round(hours * 60), 1440)
    return (f"day {day + 1}, " if long else "") + f"{minutes // 60:02}:{minutes % 60:02}"


def joined(*sentences: str) -> str:
    """Those that are not empty, as a paragraph."""
    return " ".join(filter(None, sentences))
