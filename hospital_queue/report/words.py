"""Numbers as a manager would say them: with units, without exponents, and never 0 for what is not zero."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..model.clinic import INPUTS
from ..model.inputs import Quantity, inputs_of
from ..model.measures import MEASURES
from ..model.periods import COLUMNS, START_QUEUE
from ..paper.figures import VARIATION
from ..planning.costs import Costs
from ..planning.targets import Targets
from ..scenario import HOURS

QUANTITIES: dict[str, Quantity] = {
    **COLUMNS,
    **INPUTS,
    **inputs_of(Targets),
    **MEASURES,
    **{f"cost_{name}": spec for name, spec in inputs_of(Costs).items()},
    "start_queue": START_QUEUE,
    "cost": Quantity("Cost", "money", "The total cost in one time unit."),
    VARIATION: Quantity("Wait saved over b = 1", "share", "", symbol="P.V."),
    "arrivals": Quantity("Arrivals", "number", "", unit="patients"),
    "tested": Quantity("Tested", "number", "", unit="patients"),
    "turned_away": Quantity("Turned away", "number", "", unit="patients"),
    "gave_up": Quantity("Give up", "number", "", unit="patients"),
    "lost": Quantity("Patients lost", "number", "Turned away, or gave up.", unit="patients"),
    "overtime": Quantity("Overtime", "duration", "From closing until the last batch is finished."),
    "backlog_cleared": Quantity("Backlog cleared after", "duration", "Until its last patient leaves the queue."),
}
_FIELDS = re.compile(
    r"(?<![\w'“])(" + "|".join(n for n in QUANTITIES if "_" in n or n in INPUTS or n in COLUMNS) + r")\b(?! stations)"
)


def number(value: float, digits: int = 3) -> str:
    size = abs(value)
    if 0 < size < 1e-6:
        return "under 0.000001"
    decimals = max(digits - 1 - math.floor(math.log10(size)), 0) if size else 0
    text = f"{value:,.{decimals}f}"
    return (text.rstrip("0").rstrip(".") if decimals else text).replace("-", "−")


def money(value: float) -> str:
    return f"{value:,.2f}".replace("-", "−") if 0.1 <= abs(value) < 100 else number(value)


def percent(value: float, digits: int = 2) -> str:
    if 0.999 < value < 1 - 1e-12 and digits < 4:
        return "over 99.9%"
    return number(100 * value, max(digits, 3) if 0.9 <= value <= 1.1 else digits) + "%"


def share(value: float) -> str:
    if 0 < value < 1e-9:
        return "under 1 in a billion"
    if 0 < value < 0.00995:
        one_in = float(f"{1 / value:.2g}")
        return f"1 in {number(one_in / 1e6)} million" if one_in >= 1e6 else f"1 in {one_in:,.0f}"
    return percent(value) if value else "none"


def duration(value: float, unit: str) -> str:
    seconds = value * HOURS[unit] * 3600
    if seconds < 0.95:
        return "under 1 s" if seconds else "0 min"
    if seconds >= 100 * 86_400:
        return f"{seconds / 86_400:,.0f} days"
    for limit, large, small, size, parts in (
        (600, "min", "s", 1, 60),
        (48 * 3600, "h", "min", 60, 60),
        (math.inf, "days", "h", 3600, 24),
    ):
        if seconds < limit:
            whole, rest = divmod(round(seconds / size), parts)
            return " ".join(f"{count} {name}" for count, name in ((whole, large), (rest, small)) if count)
    raise AssertionError


def per(unit: str) -> str:
    return "an hour" if unit == "hour" else f"a {unit}"


def counted(value: float, noun: str) -> str:
    """`noun` is plural: 1 patient, 2.5 patients."""
    text = "under 0.001" if noun and 0 < value < 0.001 else number(value, 3 if value >= 1 or not noun else 2)
    return f"{text} {noun.removesuffix('es' if noun == 'batches' else 's') if text == '1' else noun}".strip()


def amount(name: str, value: float | None, unit: str) -> str:
    """The value of any input or measure, with its unit."""
    quantity = QUANTITIES[name]
    if value is None:
        return "not set"
    if quantity.kind == "duration":
        return duration(value, unit)
    if quantity.kind == "share":
        return (
            share(value) if name in ("p_block", "p_leave", "p_lost") else percent(value, 2 if name in MEASURES else 4)
        )
    if quantity.kind == "money":
        return f"{money(value)} {per(unit)}"
    if quantity.kind == "rate":
        return f"{number(value, 4)} {per(unit)}"
    return counted(value, quantity.unit)


def margin(name: str, row: Mapping[str, Any], unit: str) -> str:
    """The 95% interval of an estimate, as "± 4 min"; empty for an exact value."""
    width = row.get(f"{name}_half_width")
    if not width or row["exact"]:
        return ""
    return "± " + (percent(width) if QUANTITIES[name].kind == "share" else amount(name, width, unit))


def measured(name: str, row: Mapping[str, Any], unit: str, interval: bool = False) -> str:
    """A measure, marked if it is an estimate."""
    text = amount(name, row[name], unit)
    if row.get("exact", True) or name == "load" or name in INPUTS:
        return text
    if interval and QUANTITIES[name].kind == "share" and text.startswith("1 in"):
        text = percent(row[name])  # in the same form as its interval
    text = "none seen" if text == "none" else f"≈ {text}"
    return f"{text} {margin(name, row, unit)}".strip() if interval else text


def difference(name: str, value: float, base: float, unit: str) -> str:
    change = value - base
    if abs(change) <= 1e-9 * max(abs(value), abs(base)):
        return "same"
    text = (
        counted(float(f"{100 * abs(change):.2g}"), "points")
        if QUANTITIES[name].kind == "share"
        else amount(name, abs(change), unit)
    )
    return f"{text} {'more' if change > 0 else 'less'}"


def lower(label: str) -> str:
    return label[0].lower() + label[1:]


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def sentence(text: str) -> str:
    return text[0].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")


def _in_full(match: re.Match[str]) -> str:
    value = float(match[0])
    return (
        "just above 0"
        if 0 < value <= 1e-12
        else f"{value:,.0f}"
        if abs(value) >= 1
        else np.format_float_positional(value)
    )


def plain(error: object) -> str:
    """A library message for the page: labels in place of field names."""
    text = re.sub(r",? or use simulate for an estimate|: use simulate for an estimate", "", str(error))
    text = re.sub(r"-?\d(\.\d+)?e[-+]\d+", _in_full, text)
    return sentence(_FIELDS.sub(lambda match: f"“{QUANTITIES[match[1]].label}”", text))


def clock(hours: float, long: bool = False) -> str:
    """Hours since the first midnight as 10:30, or as "day 2, 10:30" when a day is `long`."""
    day, minutes = divmod(round(hours * 60), 1440)
    return (f"day {day + 1}, " if long else "") + f"{minutes // 60:02}:{minutes % 60:02}"
