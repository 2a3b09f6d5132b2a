"""Simple rules that a booking clerk can follow: each type of appointment from a set time, at even gaps."""

from typing import NamedTuple

import numpy as np

from ....model.bookable import Bookable
from ....model.clinic import Array
from ....model.diary import Pattern
from .scoring import Plan

_PARTS = 5  # of a step of the grid, in which a short gap is given: 7 minutes, where the grid is 5
_SHORT = 3  # steps of the grid
_DRAWN_IN = 0.95


class _Block(NamedTuple):
    """One type's bookings. Its start and its gap are in parts of a step, of working time."""

    kind: int
    patients: int
    start: int
    pattern: Pattern

    def times(self) -> Array:
        return self.start + self.pattern.times(self.patients)

    def with_pattern(self, every: float, at_a_time: int, extra: int) -> "_Block":
        every = round(every) if _PARTS <= every < _SHORT * _PARTS else _PARTS * round(every / _PARTS)
        return self._replace(pattern=Pattern(every, at_a_time, extra))


def _extra_at_the_start(times: Array) -> int:
    """Those whom a straight line through the later bookings would put at the start, or before it."""
    later = np.flatnonzero(times > times[0])
    if len(later) < 2 or times[later[0]] == times[-1]:
        return len(times) - len(later) - 1
    gap = (times[-1] - times[later[0]]) / (len(later) - 1)
    return int(np.clip(later[0] - round((times[later[0]] - times[0]) / gap), 0, later[0] - 1))


def _fitted(kind: int, times: Array, is_first: bool) -> _Block:
    """Only the first block has extra patients at its start. Nobody books more often than once a step."""
    extra = _extra_at_the_start(times) if is_first else 0
    gap = (times[-1] - times[0]) / max(len(times) - 1 - extra, 1)
    at_a_time = int(np.clip(np.ceil(_PARTS / gap), 1, len(times))) if gap else 1
    block = _Block(kind, len(times), _PARTS * round(times[0] / _PARTS), Pattern(0))
    return block.with_pattern(gap * at_a_time, at_a_time, max(extra + 1 - at_a_time, 0))


def _regapped(block: _Block, by: int) -> _Block:
    every, at_a_time, extra = block.pattern
    stride = 1 if _PARTS <= every + by <= _SHORT * _PARTS else _PARTS
    return block.with_pattern(every + by * stride, at_a_time, extra)


def _regrouped(block: _Block, by: int) -> _Block:
    every, at_a_time, extra = block.pattern
    return block.with_pattern(every * (at_a_time + by) / at_a_time, at_a_time + by, extra)


def _with_extra(block: _Block, by: int) -> _Block:
    return block._replace(pattern=block.pattern._replace(extra=block.pattern.extra + by))


def _moved(block: _Block, by: int) -> _Block:
    return block._replace(start=block.start + by * _PARTS)


def _is_sensible(block: _Block) -> bool:
    every, at_a_time, extra = block.pattern
    fits = at_a_time >= 1 and 0 <= extra <= block.patients - at_a_time
    return fits and block.start >= 0 and every >= 0


class Rule(NamedTuple):
    bookable: Bookable
    step: float
    blocks: tuple[_Block, ...]

    @classmethod
    def like(cls, plan: Plan, bookable: Bookable, step: float) -> "Rule":
        """The rule nearest to a plan, drawn in until it ends in time."""
        parts, types = (bookable.working(np.array(plan.times)) * _PARTS / step).round(), np.array(plan.types)
        while True:
            kinds = dict.fromkeys(plan.types)
            rule = cls(bookable, step, tuple(_fitted(kind, parts[types == kind], kind == types[0]) for kind in kinds))
            if rule._can_be_booked():
                return rule
            parts = np.floor(parts * _DRAWN_IN)

    def _times(self) -> Array:
        parts = np.concatenate([block.times() for block in self.blocks])
        return self.bookable.by_the_clock(parts * self.step / _PARTS)

    def _can_be_booked(self) -> bool:
        return all(map(_is_sensible, self.blocks)) and bool(self.bookable.allows(self._times()).all())

    @property
    def plan(self) -> Plan:
        kinds, patients, *_ = zip(*self.blocks, strict=True)
        return Plan.of(self._times(), np.repeat(kinds, patients))

    def _changed_once(self, rng: np.random.Generator) -> "Rule":
        blocks, which, by = list(self.blocks), rng.integers(len(self.blocks)), int(2 * rng.integers(2) - 1)
        changes = (_regapped, _regapped, _regrouped, _moved if which else _with_extra)
        blocks[which] = changes[rng.integers(len(changes))](blocks[which], by)
        if _is_sensible(blocks[which]) and rng.integers(2):  # the later ones keep their distance from its end
            steps = round((blocks[which].times()[-1] - self.blocks[which].times()[-1]) / _PARTS)
            blocks[which + 1 :] = [_moved(block, steps) for block in blocks[which + 1 :]]
        return self._replace(blocks=tuple(blocks))

    def changed(self, rng: np.random.Generator) -> "Rule | None":
        """In one way or two, since a wider gap may need more patients at the start."""
        rule = self._changed_once(rng)
        if rule._can_be_booked() and rng.integers(2):
            rule = rule._changed_once(rng)
        return rule if rule._can_be_booked() else None
