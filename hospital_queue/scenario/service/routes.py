"""The pathway that a table of steps means, when it is read from the top."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...model.clinic import Array
from ...model.errors import Refused
from ...model.inputs import Named, quoted
from ...model.pathway.definition import (
    EVERYBODY,
    WHOLE,
    Pathway,
    PatientType,
    Step,
    distinct,
    known,
    within,
)
from ...model.pathway.times import Parts, StepInParts, Time, mean_times
from .bookings import Who
from .own_lists import OwnLists
from .spread import MOST_CV
from .steps import StepRow

RETEST = "retest"


@dataclass(frozen=True, kw_only=True)
class _Routed(Pathway):
    """Its routes may differ by type, which the steps' own `then` could not say."""

    chances: tuple[float, ...]
    step_origins: tuple[str, ...]  # each step's own name, or that of the step that it is a list's copy of
    type_origins: tuple[str, ...]

    def steps_called(self, name: str) -> Array:
        return super().steps_called(name) | (np.array(self.step_origins) == name)

    def types_called(self, name: str | None) -> Array:
        return super().types_called(name) | (np.array(self.type_origins) == name)

    @property
    def times_seen(self) -> dict[str, float]:
        times = (self.visits * mean_times(self)).sum(axis=1)
        return dict(zip(self.type_names, times.tolist(), strict=True))

    @cached_property
    def routes(self) -> Array:
        return np.reshape(self.chances, (len(self.kinds), len(self.steps) + 1, len(self.steps)))


def _with_its_own(rows: Sequence[StepRow], row: StepRow) -> list[StepRow]:
    return [row, *_hanging_from(rows, "only_after", row.name), *_hanging_from(rows, "instead_of", row.name)]


def _hanging_from(rows: Sequence[StepRow], link: str, name: str) -> list[StepRow]:
    return [one for row in rows if getattr(row, link) == name for one in _with_its_own(rows, row)]


def in_order(rows: Sequence[StepRow]) -> list[StepRow]:
    """As a patient meets them: each row, then those that are only after it, and then those instead of it."""
    return [one for row in rows if not (row.only_after or row.instead_of) for one in _with_its_own(rows, row)]


def with_retests(rows: Sequence[StepRow]) -> list[StepRow]:
    """Return them in order, with a row of its own for retesting any pools."""
    expanded = []
    for row in rows:
        expanded.append(row)
        if row.pools and row.pools.size > 1:
            repeated = {"back_to": RETEST} if row.back_to == row.name else {"back_to": None, "back_share": 0}
            own: dict[str, Any] = {"name": RETEST, "share": row.pools.retest_share, "only_after": row.name, **repeated}
            expanded.append(replace(row, instead_of=None, pools=None, **own))
    return in_order(expanded)


def _already_had(rows: Sequence[StepRow], row: StepRow) -> set[str]:
    """Return the steps that anybody who has just had this one is known to have had."""
    above = next((one for one in rows if one.name in (row.only_after, row.instead_of)), None)
    return {row.name} | (_already_had(rows, above) - {row.instead_of} if above else set())


def _next_from(rows: Sequence[StepRow], position: int, kind: str) -> Array:
    """Return the chance that each row is the next that a patient needs, reading down from this one."""
    chances, undecided = np.zeros(len(rows)), 1.0
    had = _already_had(rows, rows[position - 1]) if position else set()
    while position < len(rows):
        row = rows[position]
        if row.instead_of in had:
            position += len(_with_its_own(rows, row))
            continue
        chances[position] = undecided * row.share * (row.only_for in (None, kind))
        undecided -= chances[position]
        position += 1 + len(_hanging_from(rows, "only_after", row.name))
    return chances


def _routes(rows: Sequence[StepRow], kind: str) -> Array:
    names = np.array([row.name for row in rows])
    onward = [
        (1 - row.back_share) * _next_from(rows, position + 1, kind) + row.back_share * (names == row.back_to)
        for position, row in enumerate(rows)
    ]
    door = _next_from(rows, 0, kind)
    if door.sum() < 1 - WHOLE:
        who = "" if kind == EVERYBODY.name else f" of type {quoted(kind)}"
        raise Refused(f"some{who} would need no step at all: give one of their steps a share of 100%")
    return np.array([*onward, door])


def _check_names(rows: Sequence[StepRow], types: Sequence[str]) -> None:
    names = [row.name for row in rows]
    distinct("steps", [*names, *(RETEST for row in rows if row.pool_size > 1)])
    for position, row in enumerate(rows):
        with within("step", row.name):
            for link in ("only_after", "instead_of"):
                if getattr(row, link):
                    known(link, getattr(row, link), names[:position], "step above it")
            if row.back_to:
                known("back_to", row.back_to, names[: position + 1], "step above it")
            if row.only_for:
                known("only_for", row.only_for, types, "type")
            for name in row.times:
                known("times", name, types, "type")


def _step(row: StepRow, by_priority: bool) -> Step:
    return Step(
        name=row.name, mean_time=row.mean_time, cv=row.cv, staff=row.staff, place=row.place, by_priority=by_priority,
        keeps_place=row.keeps_place, turnover=row.turnover,
        patience=row.patience, patience_cv=row.patience_cv, window=row.seats,
        batch_size=row.full_batch, min_batch=row.smallest_batch, max_hold=row.timer,
    )  # fmt: skip


def _in_parts(number: int, row: StepRow, pathway: _Routed, coming: Sequence[float], with_patients: float) -> Step:
    step = pathway.steps[number]
    if not (row.times or row.extra_time or with_patients < 1):
        return step
    extra = Time((row.extra_time or 0) / with_patients, row.cv if row.extra_cv is None else row.extra_cv)
    by_type = tuple(Time(row.times.get(name, row.mean_time) / with_patients, row.cv) for name in pathway.type_origins)
    parts = Parts(by_type, row.extra_share, extra, with_patients)
    mean, cv = parts.whole((np.array(coming) * pathway.visits[:, number]).tolist())
    return replace(StepInParts(**vars(step), parts=parts), mean_time=mean, cv=min(cv, MOST_CV))


def pathway_of(
    rows: Sequence[StepRow], counts: Mapping[str, int], types: Sequence[PatientType], sorted_at: str | None,
    lists: Mapping[str, Who] | None = None, coming: Mapping[str, float] | None = None,
    with_patients: Mapping[str, float] = Named(),
) -> Pathway:  # fmt: skip
    """Nobody goes first until they have had the step that they are `sorted_at`, if there is one.

    `lists` has the name of a type for each that is on a list. Unless so many of each are `coming`, their shares say.
    A step that several kinds of staff may do has the least of their shares of time `with_patients`.
    """
    kinds = [kind.name for kind in types or [EVERYBODY]]
    _check_names(rows, kinds)
    rows = with_retests(rows)
    names = [row.name for row in rows]
    if sorted_at is not None:
        known("sorted_at", sorted_at, names, "step")
    if any(kind.first for kind in types):
        raise Refused("a type has no first step here: give the steps that are its own an only_for")
    unsorted = names[: names.index(sorted_at) + 1] if sorted_at else []
    own = OwnLists(rows, types, lists or {})
    plain = _Routed(
        resources=counts,
        steps=[_step(row, by_priority=origin not in unsorted) for row, origin in own.rows],
        types=[kind for kind, _ in own.types] if lists else types,
        chances=tuple(own.routes({kind: _routes(rows, kind) for kind in kinds}).ravel().tolist()),
        step_origins=tuple(origin for _, origin in own.rows),
        type_origins=tuple(origin for _, origin in own.types),
    )
    each = [coming.get(kind.name, 0) if coming else kind.share for kind in plain.kinds]
    shares = [min((with_patients.get(name, 1) for name in row.workers), default=1) for row, _ in own.rows]
    timed = tuple(_in_parts(number, row, plain, each, shares[number]) for number, (row, _) in enumerate(own.rows))
    return plain if timed == plain.steps else replace(plain, steps=timed)
