"""What happens to a patient, as a table that is read from the top, and the routes that it means."""

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass
from functools import cached_property

import numpy as np

from ..model.clinic import Array
from ..model.errors import Refused
from ..model.inputs import MAX_DURATION, MIN_RATE, described, quoted
from ..model.pathway.definition import (
    EVERYBODY,
    WHOLE,
    Pathway,
    PatientType,
    Step,
    Titled,
    distinct,
    known,
    within,
)
from .wording import NEAR_THAT_TIME

STEADY = 0.5


# fmt: off
@dataclass(frozen=True, kw_only=True)
class StepRow(Titled):
    """A row that is `only_after` an earlier one comes straight after it, and its `share` is of those who had that.

    Those who go `back_to` a step have it again, and carry on down the table from there.
    """

    name: str
    staff: str | None = None
    mean_time: float = described(MISSING, "Time", "duration", MIN_RATE, MAX_DURATION, "")
    cv: float = described(STEADY, "Variation", "number", 0, 10, "")
    share: float = described(1.0, "Share who need it", "share", 0, 1, "")
    only_after: str | None = None
    only_for: str | None = None  # a type of patient
    back_to: str | None = None
    back_share: float = described(0.0, "Share who go back", "share", 0, 1, "")
    place: str | None = None
    patience: float | None = described(None, "Give up after", "duration", MIN_RATE, MAX_DURATION, "")
    # fmt: on

    def _check(self) -> None:
        self._trim("staff", "place", "only_after", "only_for", "back_to")
        if self.back_share and not self.back_to:
            raise Refused("some go back, but it does not say to which step")


@dataclass(frozen=True, kw_only=True)
class _Routed(Pathway):
    """Its routes may differ by type, which the steps' own `then` could not say."""

    chances: tuple[float, ...]

    @cached_property
    def routes(self) -> Array:
        return np.reshape(self.chances, (len(self.kinds), len(self.steps) + 1, len(self.steps)))


def in_order(rows: Sequence[StepRow], after: str | None = None) -> list[StepRow]:
    """As a patient meets them: each row, and then those that are only after it."""
    return [one for row in rows if row.only_after == after for one in (row, *in_order(rows, row.name))]


def _next_from(rows: Sequence[StepRow], position: int, kind: str) -> Array:
    """The chance that each row is the next that a patient needs, reading down from this one."""
    chances, undecided = np.zeros(len(rows)), 1.0
    while position < len(rows):
        row = rows[position]
        chances[position] = undecided * row.share * (row.only_for in (None, kind))
        undecided -= chances[position]
        position += 1 + len(in_order(rows, row.name))
    return chances


def _routes(rows: Sequence[StepRow], kind: str) -> Array:
    names = np.array([row.name for row in rows])
    onward = [
        (1 - row.back_share) * _next_from(rows, position + 1, kind) + row.back_share * (names == row.back_to)
        for position, row in enumerate(rows)
    ]
    door = _next_from(rows, 0, kind)
    if door.sum() < 1 - WHOLE:
        who = "patients" if kind == EVERYBODY.name else f"patients of type {quoted(kind)}"
        raise Refused(f"some {who} would need no step at all: give one of their steps a share of 100%")
    return np.array([*onward, door])


def _check_names(rows: Sequence[StepRow], types: Sequence[str]) -> None:
    names = [row.name for row in rows]
    distinct("steps", names)
    for position, row in enumerate(rows):
        with within("step", row.name):
            if row.only_after:
                known("only_after", row.only_after, names[:position], "step above it")
            if row.back_to:
                known("back_to", row.back_to, names[: position + 1], "step above it")
            if row.only_for:
                known("only_for", row.only_for, types, "type")


def pathway_of(
    rows: Sequence[StepRow], counts: Mapping[str, int], types: Sequence[PatientType], sorted_at: str | None
) -> Pathway:
    """Nobody goes first until they have had the step that they are `sorted_at`, if there is one."""
    kinds = [kind.name for kind in types or [EVERYBODY]]
    _check_names(rows, kinds)
    rows = in_order(rows)
    names = [row.name for row in rows]
    if sorted_at is not None:
        known("sorted_at", sorted_at, names, "step")
    steps = [
        Step(
            name=row.name, mean_time=row.mean_time, cv=row.cv, staff=row.staff, place=row.place, patience=row.patience,
            patience_cv=NEAR_THAT_TIME, by_priority=sorted_at is None or position > names.index(sorted_at),
        )
        for position, row in enumerate(rows)
    ]  # fmt: skip
    if any(kind.first for kind in types):
        raise Refused("a type has no first step here: give the steps that are its own an only_for")
    chances = np.ravel([_routes(rows, kind) for kind in kinds])
    return _Routed(resources=counts, steps=steps, types=types, chances=tuple(chances.tolist()))
