"""Numbers as a manager would say them: with units, without exponents, and never 0 for what is not zero."""

import math
from collections.abc import Sequence

from ...model.clinic import INPUTS
from ...model.measures import MEASURES
from ...model.results import Result
from ...scenario import HOURS
from ...scenario.quantities import QUANTITIES

LOSSES = ("p_block", "p_leave", "p_lost")
"""Shares that are often tiny, and are then said as "1 in 5,300"."""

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
    return f"{value:,.2f}".replace("-", "−") if 0.1 <= abs(value) < 100 else number(value)


def percent(value: float, digits: int = 2) -> str:
    """A share near 100% gets a third digit, and is never rounded up to it."""
    if 0.999 < value < 1 - _ROUNDING and digits < 4:
        return "over 99.9%"
    return number(100 * value, max(digits, 3) if 0.9 <= value <= 1.1 else digits) + "%"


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
    return "an hour" if unit == "hour" else f"a {unit}"


def _count(value: float) -> str:
    return "under 0.001" if 0 < value < 0.001 else number(value, 3 if value >= 1 else 2)


def counted(value: float, noun: str) -> str:
    """`noun` is plural: 1 patient, 2.5 patients."""
    text = _count(value)
    return f"{text} {noun.removesuffix('es' if noun == 'batches' else 's') if text == '1' else noun}"


def amount(name: str, value: float | None, unit: str, bare: bool = False) -> str:
    """The value of any input or measure, with its unit. A `bare` count leaves out what it counts."""
    quantity = QUANTITIES[name]
    if value is None:
        return "not set"
    if quantity.kind == "duration":
        return duration(value, unit)
    if name in LOSSES:
        return share(value, "almost none") if bare else share(value)
    if quantity.kind == "share":
        return percent(value, 2 if name in MEASURES else 4)
    if quantity.kind == "money":
        return f"{money(value)} {per(unit)}"
    if quantity.kind == "rate":
        return f"{number(value, 4)} {per(unit)}"
    if not quantity.unit:
        return number(value)
    return _count(value) if bare else counted(value, quantity.unit)


def margin(name: str, result: Result, unit: str) -> str:
    """The 95% interval of an estimate, as "± 4 min"; empty for an exact value."""
    width = result.half_width.get(name)
    if not width:
        return ""
    return "± " + (percent(width) if QUANTITIES[name].kind == "share" else amount(name, width, unit))


def measured(name: str, result: Result, unit: str, interval: bool = False, bare: bool = False) -> str:
    """A measure, marked if it is an estimate."""
    value = result[name]
    text = amount(name, value, unit, bare)
    if result.exact or name == "load" or name in INPUTS:
        return text
    if interval and name in LOSSES and is_rare(value):
        text = percent(value)  # in the same form as its interval
    text = "none seen" if name in LOSSES and not value else f"≈ {text}"
    return f"{text} {margin(name, result, unit)}".strip() if interval else text


def difference(name: str, value: float, base: float, unit: str) -> str:
    """How much more or less than `base`."""
    change = value - base
    if abs(change) <= _SAME * max(abs(value), abs(base)):
        return "same"
    if QUANTITIES[name].kind == "share":
        text = counted(float(f"{100 * abs(change):.2g}"), "points")
    else:
        text = amount(name, abs(change), unit)
    return f"{text} {'more' if change > 0 else 'less'}"


def lower(label: str) -> str:
    """A label, for the middle of a sentence."""
    return label[0].lower() + label[1:]


def listed(items: Sequence[str]) -> str:
    """A, b and c."""
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def sentence(text: str) -> str:
    """With a capital and a full stop."""
    return text[0].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")


def clock(hours: float, long: bool = False) -> str:
    """Hours since the first midnight as 10:30, or as "day 2, 10:30" when a day is `long`."""
    day, minutes = divmod(round(hours * 60), 1440)
    return (f"day {day + 1}, " if long else "") + f"{minutes // 60:02}:{minutes % 60:02}"
