"""What a team can work, as limits on how many there are of each possible shift."""

from collections.abc import Sequence
from typing import Final, Literal, NamedTuple

import numpy as np
from scipy.linalg import block_diag

from ...model.clinic import Array
from ...model.shift_rules import Available

A_PERSON: Final = "a person"
Kind = float | Literal["a person"]
"""What a team could have one more of: a length of shift, or somebody who can work any."""

PRICE_OF_EXTRA = 100  # times its hours, so that what the team does not have is a last resort
_IF_NOBODY_WORKS_IT = 10  # times that again
_ROUNDING = 1e-6


class Limits(NamedTuple):
    """The shifts may use at `most` so much of each row. One extra of any of the `kinds` `gives` more, at its price."""

    uses: Array  # [row, shift]
    most: Array
    gives: Array  # [row, kind]: each row has one kind
    prices: Array
    kinds: tuple[Kind, ...]

    def __and__(self, other: "Limits") -> "Limits":
        if not (self.kinds and other.kinds):
            return self if self.kinds else other
        return Limits(
            np.vstack([self.uses, other.uses]), np.append(self.most, other.most), block_diag(self.gives, other.gives),
            np.append(self.prices, other.prices), self.kinds + other.kinds,
        )  # fmt: skip

    def beyond(self, counts: Array) -> Array:
        """Return how many extra of each kind these shifts take."""
        over = (self.uses @ counts - self.most)[:, None]
        needed = np.divide(over, self.gives, out=np.zeros(self.gives.shape), where=self.gives > 0)
        return np.ceil(needed - _ROUNDING).max(axis=0, initial=0)

    def extra(self, counts: Array) -> dict[Kind, int]:
        return {kind: int(more) for kind, more in zip(self.kinds, self.beyond(counts), strict=True) if more}

    def shifts_beyond(self, counts: Array) -> dict[float, int]:
        """Return how many extra shifts of each length they take."""
        return {length: more for length, more in self.extra(counts).items() if length != A_PERSON}

    def people_beyond(self, counts: Array) -> int:
        return self.extra(counts).get(A_PERSON, 0)

    def room_for(self, counts: Array) -> Array:
        """Return which shifts could have one more, with nothing extra."""
        return (self.uses <= (self.most - self.uses @ counts)[:, None] + _ROUNDING).all(axis=0)


def by_length(available: Sequence[Available], lengths: Array, days: Array, slack: float) -> Limits:
    """Return the limits on each day's shifts of each length. `days` is [day, shift]: 1 where it is worked.

    One long extra shift is a little cheaper than two of half its length.
    """
    limited, people = np.reshape(available, (-1, 2)).T
    has_length = np.abs(limited[:, None] - lengths) <= slack
    prices = PRICE_OF_EXTRA * limited * np.where(people > 0, 1, _IF_NOBODY_WORKS_IT) + lengths.max(initial=0)
    return Limits(
        uses=(days[:, None] * has_length).reshape(len(days) * len(limited), len(lengths)).astype(float),
        most=np.tile(people, len(days)), gives=np.tile(np.eye(len(limited)), (len(days), 1)),
        prices=prices, kinds=tuple(limited.tolist()),
    )  # fmt: skip
