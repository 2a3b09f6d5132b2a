"""How a table is to be read, and the questions that only its owner can answer."""

import datetime as dt
from dataclasses import dataclass, field
from typing import NamedTuple

from ...model.errors import Refused


class Option(NamedTuple):
    """One answer to a question: its words, and the reading that it leads to."""

    label: str
    reading: "Reading"


class Question(NamedTuple):
    """Readings that the file does not contradict. It is asked only if they differ in a result."""

    text: str
    options: tuple[Option, ...]


@dataclass(frozen=True, kw_only=True)
class Reading:
    """`columns` and `activities` map roles to names in the file. `counts` are the columns to add up.

    While there is a `question`, the reading itself holds only what all its answers share.
    """

    layout: str
    columns: dict[str, str] = field(default_factory=dict)
    activities: dict[str, str] = field(default_factory=dict)
    counts: tuple[str, ...] = ()
    statuses: dict[str, str] = field(default_factory=dict)  # what the status column's unknown words mean
    day_first: bool | None = None
    duration_unit: str | None = None
    open_hours: float | None = None
    pool_size: int | None = None
    days: int | None = None  # for times with no dates and no order
    servers: int | None = None  # for a file that cannot show them
    since: dt.date | None = None
    until: dt.date | None = None
    question: Question | None = field(default=None, repr=False)

    @property
    def used(self) -> set[str]:
        """The names of the columns that have a role."""
        return {*self.columns.values(), *self.counts}


ANSWERS = ("day_first", "duration_unit", "open_hours", "pool_size", "days", "servers", "since", "until")
"""The fields of a `Reading` that say what the file cannot, rather than which column is which."""


class Ask(Refused):
    """The file cannot settle this field of `Reading`, and the answer matters. The message may quote cells."""

    def __init__(self, setting: str, question: str, options: tuple[Option, ...] = ()) -> None:
        super().__init__(question)
        self.setting, self.options = setting, options

    @property
    def field(self) -> str:
        return self.setting


def asking(text: str, options: list[Option]) -> Reading:
    """A reading that is still open between these options."""
    first, *others = (option.reading for option in options)
    if not others:
        return first

    def shared(part: str) -> dict[str, str]:
        pairs = getattr(first, part).items()
        return {role: name for role, name in pairs if all(getattr(other, part).get(role) == name for other in others)}

    question = Question(text, tuple(options))
    return Reading(layout=first.layout, columns=shared("columns"), activities=shared("activities"), question=question)
