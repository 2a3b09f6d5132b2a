"""What a service pays for."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from ...model.costs import MOST
from ...model.inputs import Checked, described

DECIMALS_OF_MONEY = 2
HOURS_A_TRIP = 2  # of a courier
SHARE_FOR_SPEED = 0.25  # with no price, a step at its quickest counts as this much more of whoever does it


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Prices(Checked):
    """Those that are not of staff, machines or places. 0 is not given."""

    open_hour: float = described(0.0, "One hour open", "price", 0, MOST, "To keep the whole service open for an hour.")
    delivery: float = described(0.0, "One delivery", "price", 0, MOST, "For each trip that a courier makes.")
    test: float = described(0.0, "One test", "price", 0, MOST, "For each pool, and each that is tested singly.")
    waiting: float = described(
        0.0, "One hour of waiting", "price", 0, MOST, "What it is worth to you to spare one of them an hour's wait.")
    lost: float = described(0.0, "One who is lost", "price", 0, MOST, "For each that is turned away or gives up.")
    # fmt: on


class Overhead(Enum):
    """What a service may pay for besides its staff, machines and places, and their speed."""

    OPEN_HOURS = auto()
    DELIVERIES = auto()
    TESTS = auto()


class Item(NamedTuple):
    """One line of a bill: the `amount` that is used in an average day, and the `price` of one, or 0 if none is given.

    Things without prices are compared by `staff_hours`: the hours on duty that one is taken to be worth.
    """

    amount: float
    price: float
    staff_hours: float
