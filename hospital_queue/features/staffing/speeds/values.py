"""The form that advice on speeds takes."""

from dataclasses import dataclass
from enum import Enum, auto

from ....model.results import Result
from ....scenario import OneStep
from ..margins import Edge


class Basis(Enum):
    """What a pair of test speeds is the answer to."""

    PAPER = auto()  # the paper's optimum
    CHEAPEST = auto()  # the cheapest within what the user says is possible
    SPEED_UP = auto()  # the least that meets the targets, within what is possible
    SPEED_UP_IF_POSSIBLE = auto()  # the same, when the user has not said what is
    QUICKEST_IS_NOT_ENOUGH = auto()
    NO_SPEED_IS_ENOUGH = auto()
    SLACK = auto()  # today's, which meet the targets


@dataclass(frozen=True, kw_only=True)
class Speeds:
    """The scenario at (μ1*, μ2*), and its result. The two costs are at the prices that the speeds were weighed by."""

    basis: Basis
    proposed: OneStep
    result: Result
    tests: tuple[str, ...]  # those that any batch has
    cost_now: float
    cost_then: float
    binding: tuple[str, ...] = ()  # as in `Optimum`
    instead_of: Result | None = None  # the advised stations, if these speeds need fewer and cost less
    slack: Edge | None = None  # how many times as long the tests could take
