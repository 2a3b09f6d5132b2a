"""Errors whose message is written for the user. Anything else is a bug.

A message is a sequence of parts. Those that a page or the command line may want to word differently have their own
types, so nothing has to search the text, which may quote the user.
"""

from typing import Self


class Field(str):
    """The name of an input, as Python spells it."""


class Figure(str):
    """A number, as Python writes it."""


class Row(str):
    """One of a day's periods, counting from 1. A page can give the clock time of its `start` instead."""

    start: float

    def __new__(cls, index: int, start: float) -> Self:
        row = super().__new__(cls, f"row {index + 1}")
        row.start = float(start)
        return row

    def __getnewargs__(self) -> tuple[int, float]:  # type: ignore[override]
        return int(self.split()[-1]) - 1, self.start


class WayOut(str):
    """Advice that suits only a caller of the library."""


class Refused(ValueError):
    """Input that cannot be used. The message names the cause."""

    def __init__(self, *parts: str) -> None:
        super().__init__("".join(parts))
        self.parts = parts

    @property
    def field(self) -> str | None:
        """The input that this is about: the first that the message names."""
        return next((str(part) for part in self.parts if isinstance(part, Field)), None)

    def located(self, where: str) -> Self:
        """The same error, opening with where it was found."""
        return type(self)(where, *self.parts)


class TooLarge(Refused):
    """No exact answer within the limits; a simulation can still give an estimate."""


class NoAnswer(Refused):
    """The question is valid, but nothing answers it."""


OR_SIMULATE = WayOut(", or use simulate for an estimate")
SO_SIMULATE = WayOut(": use simulate for an estimate")
