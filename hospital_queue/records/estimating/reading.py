"""How a table is to be read, and the questions that only its owner can answer."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ...model.errors import Refused

NONE_OF_THESE = "None of these"


class Option(NamedTuple):
    """One answer to a question: its words, and the reading that it leads to."""

    label: str
    reading: "Reading"


class Question(NamedTuple):
    """Readings that the file does not contradict. It is asked only if they differ in a result.

    Its last option is always "none of these", which takes part in that comparison only if `none_is_likely`.
    """

    text: str
    options: tuple[Option, ...]
    none_is_likely: bool = False

    @property
    def likely(self) -> tuple[Option, ...]:
        return self.options if self.none_is_likely else self.options[:-1]


@dataclass(frozen=True, kw_only=True)
class Reading:
    """`columns` and `activities` map roles to names in the file. `groups` has the roles that several share.

    While there is a `question`, the reading itself holds only what all its answers share.
    """

    layout: str
    columns: dict[str, str] = field(default_factory=dict)
    activities: dict[str, str] = field(default_factory=dict)
    groups: dict[str, tuple[str, ...]] = field(default_factory=dict)
    only: dict[str, str] = field(default_factory=dict)  # the value that a row must have in each of these columns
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

    def group(self, role: str) -> tuple[str, ...]:
        return self.groups.get(role, ())

    @property
    def counts(self) -> tuple[str, ...]:
        """The columns to add up."""
        return self.group("count")

    @property
    def pairs(self) -> list[tuple[str, str]]:
        """Each role that a column has, with its name."""
        return [*self.columns.items(), *((role, name) for role, names in self.groups.items() for name in names)]

    @property
    def used(self) -> set[str]:
        return {name for _, name in self.pairs}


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


def _shared(readings: Sequence[Reading]) -> Reading:
    first, *others = readings

    def agreed(part: str) -> dict[str, Any]:
        pairs = getattr(first, part).items()
        return {role: name for role, name in pairs if all(getattr(other, part).get(role) == name for other in others)}

    return Reading(
        layout=first.layout, columns=agreed("columns"), groups=agreed("groups"), activities=agreed("activities")
    )


def asking(text: str, options: Sequence[Option], otherwise: Reading | None = None) -> Reading:
    """A reading that is still open between those of these options that differ.

    Unless one of them is "none of these", that answer leads to the reading `otherwise`, or to what they all share.
    """
    different: list[Option] = []
    for option in sorted(options, key=lambda option: option.label.startswith(NONE_OF_THESE)):
        if all(option.reading != one.reading and option.label != one.label for one in different):
            different.append(option)
    if len(different) == 1:
        return different[0].reading
    shared = _shared([option.reading for option in different])
    if different[-1].label.startswith(NONE_OF_THESE):
        return replace(shared, question=Question(text, tuple(different), none_is_likely=True))
    return replace(shared, question=Question(text, (*different, Option(NONE_OF_THESE, otherwise or shared))))
