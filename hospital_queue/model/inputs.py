"""How an input is described and checked.

Each field of `Clinic`, `Costs` and `Targets` carries one `Input`. Validation, sliders, flags, links and reports
all read it, so a label or a range is stated once.
"""

import math
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, field, fields, replace
from functools import cache
from numbers import Real
from typing import Any, Literal

import numpy as np

from .errors import Field, Figure, Refused

Kind = Literal["rate", "duration", "share", "count", "number", "money", "price"]
"""Money is spent in each time unit. A price is for each of something, and so is the same in any time unit."""


MIN_RATE, MAX_RATE = 1e-12, 1e12
MAX_DURATION = 1e15
_LARGEST_WHOLE = 1e15  # floats hold every whole number up to about here
_LONGEST_QUOTE = 40
MAX_NAME = 80


@dataclass(frozen=True)
class Quantity:
    """What a number is called. `unit` names what a count or a rate counts."""

    label: str
    kind: Kind
    help: str
    symbol: str = ""
    unit: str = ""
    name: str = ""

    @property
    def power_of_time(self) -> int:
        return {"duration": 1, "rate": -1, "money": -1}.get(self.kind, 0)

    @property
    def title(self) -> str:
        return f"{self.label} ({self.symbol})" if self.symbol else self.label


@dataclass(frozen=True, kw_only=True)
class Input(Quantity):
    """A quantity that a user gives, with its range."""

    low: float
    high: float
    optional: bool = False

    @property
    def allowed(self) -> tuple[str, ...]:
        """The range, as parts of a message."""
        if self.kind == "count":
            return (f"a whole number from {self.low:,} to {self.high:,}",)
        return "a number from ", Figure(f"{self.low:g}"), " to ", Figure(f"{self.high:g}")

    def check(self, value: object) -> Any:
        """Return the value as a plain int or float, or raise a ValueError that names the field and its range."""
        if value is None and self.optional:
            return None
        numeric = type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))
        number: Any = value
        if numeric and self.low <= number <= self.high:
            if self.kind != "count":
                return float(number) + 0.0  # -0.0 becomes 0.0
            if number == math.floor(number):
                return int(number)
        raise Refused(Field(self.name), " must be ", *self.allowed, "; got ", quoted(value))

    def parse(self, text: str) -> Any:
        """Check a value given as text, in a link or a flag. `none` clears an optional input."""
        if self.optional and text.strip().lower() == "none":
            return None
        try:
            number = float(text)
        except ValueError:
            return self.check(text)
        return self.check(int(number) if number.is_integer() and abs(number) < _LARGEST_WHOLE else number)


WAIT_WITHIN = Input("Target time", "duration", "", name="wait_within", low=0, high=MAX_DURATION, optional=True)


class Named(dict[str, Any]):
    """Numbers by name. It can be hashed, as every input must be, so it is never to be changed."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


def quoted(value: object) -> str:
    """A user's value, short enough for a one-line message."""
    if isinstance(value, int) and abs(value) >= 10 ** (_LONGEST_QUOTE - 1):
        return "a huge number"
    if isinstance(value, float):
        return Figure(value)
    text = str(value) if isinstance(value, Real) else repr(value)
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 1] + "…"


def described(default: Any, label: str, kind: Kind, low: float, high: float, help: str, **naming: str) -> Any:
    """A dataclass field with its description. A default of None makes it optional."""
    spec = Input(label, kind, help, low=low, high=high, optional=default is None, **naming)
    return field(default=default, metadata={"input": spec})


@cache
def _inputs_of(cls: type) -> dict[str, Input]:
    return {f.name: replace(f.metadata["input"], name=f.name) for f in fields(cls) if "input" in f.metadata}


def inputs_of(holder: Any) -> dict[str, Input]:
    """The described fields of a dataclass, or of an instance of one."""
    cls: type = holder if isinstance(holder, type) else type(holder)
    return _inputs_of(cls)


class Checked:
    """Base of the frozen dataclasses whose fields are `described`."""

    def __post_init__(self) -> None:
        for name, spec in inputs_of(self).items():
            object.__setattr__(self, name, spec.check(getattr(self, name)))


def check_name(name: object, field: str = "name") -> str:
    """A name, trimmed, if it is one short line."""
    if not isinstance(name, str) or not 0 < len(name.strip()) <= MAX_NAME:
        raise Refused(Field(field), f" must be text of 1 to {MAX_NAME} characters")
    if any(unicodedata.category(character) in ("Cc", "Cs", "Zl", "Zp") for character in name):
        raise Refused(Field(field), " must be one line of text")
    return name.strip()


def one_of(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise Refused(Field(name), f" must be one of {', '.join(choices)}; got ", quoted(value))


def true_or_false(name: str, value: object) -> None:
    if not isinstance(value, bool):
        raise Refused(Field(name), " must be true or false; got ", quoted(value))


def as_bool(name: str, value: object) -> bool:
    """`true_or_false`, for an argument that may come from NumPy."""
    true_or_false(name, bool(value) if isinstance(value, np.bool_) else value)
    return bool(value)
