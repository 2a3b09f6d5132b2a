"""Which shifts a rota may use."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple

from .errors import Field, Figure, Refused
from .inputs import MAX_DURATION, MIN_RATE, Checked, Input, described, quoted

MOST_LENGTHS = 12
SHIFT_LENGTH = Input("Shift length", "duration", "", name="lengths", low=MIN_RATE, high=MAX_DURATION)
AVAILABLE = Input("People available", "count", "", name="available", low=0, high=100_000)
AWAY_FROM_THE_ENDS = 0.25  # of a shift: no break falls in its first or last quarter
SAME_TIME = 1e-9  # of the day
_SAME_LENGTH = 1e-3  # as a share, which allows for rounding to the minute


class Available(NamedTuple):
    """The most shifts of one length."""

    length: Annotated[float, SHIFT_LENGTH]
    people: Annotated[int, AVAILABLE]


# fmt: off
@dataclass(frozen=True, kw_only=True)
class ShiftRules(Checked):
    lengths: Sequence[Annotated[float, SHIFT_LENGTH]]
    break_after: float | None = described(
        None, "Break in shifts over", "duration", 0, MAX_DURATION, "A longer shift has one break, which is paid.")
    break_length: float = described(0.5, "Break length", "duration", MIN_RATE, MAX_DURATION, "")
    available: Sequence[Available] = ()  # a length that is not here has no limit
    # fmt: on

    def __post_init__(self) -> None:
        super().__post_init__()
        given = list(self.lengths) if isinstance(self.lengths, Iterable) and not isinstance(self.lengths, str) else []
        if not 0 < len(given) <= MOST_LENGTHS:
            wanted = f" must be a list of 1 to {MOST_LENGTHS} numbers; got "
            raise Refused(Field("lengths"), wanted, quoted(self.lengths))
        object.__setattr__(self, "lengths", tuple(sorted(set(map(SHIFT_LENGTH.check, given)))))
        object.__setattr__(self, "available", self._checked_available())
        for length in filter(self.has_break, self.lengths):
            if self.break_length > length * (1 - 2 * AWAY_FROM_THE_ENDS):
                raise Refused(
                    Field("break_length"), " must be at most half of each shift that has a break; got ",
                    Figure(self.break_length), " for a shift of ", Figure(length),
                )  # fmt: skip

    def _checked_available(self) -> tuple[Available, ...]:
        checked: dict[float, int] = {}
        for length, people in self.available:
            if length not in self.lengths:
                raise Refused(Field("available"), f" has {quoted(length)}, which is not among the ", Field("lengths"))
            if length in checked:
                raise Refused(Field("available"), " has the same length twice: ", quoted(length))
            checked[float(length)] = AVAILABLE.check(people)
        return tuple(Available(*pair) for pair in sorted(checked.items()))

    def cut_to(self, longest: float) -> "ShiftRules":
        """Return them for a day that is this long. Whoever could work a longer shift works all of it."""
        limits, longer = dict(self.available), [length for length in self.lengths if length >= longest]
        if not longer:
            return self
        team = [one for one in self.available if one.length < longest]
        team += [Available(longest, sum(limits[length] for length in longer))] if limits.keys() >= {*longer} else []
        return replace(self, lengths=[min(length, longest) for length in self.lengths], available=team)

    def with_lengths(self, lengths: Sequence[float]) -> "ShiftRules":
        """The lengths that stay keep their limits."""
        return replace(self, lengths=lengths, available=[one for one in self.available if one.length in lengths])

    def beyond(self, worked: Sequence[float]) -> dict[float, int]:
        """Return how many of one day's shifts, which have these lengths, there is nobody for."""
        lacking = {
            limited: sum(math.isclose(length, limited, rel_tol=_SAME_LENGTH) for length in worked) - people
            for limited, people in self.available
        }
        return {length: count for length, count in lacking.items() if count > 0}

    def has_break(self, length: float) -> bool:
        return self.break_after is not None and length > self.break_after * (1 + SAME_TIME)
