"""What a service pays for."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from ...model.costs import MOST
from ...model.inputs import Checked, described
from .resources import BY_THE_HOUR, BY_THE_OPEN_DAY, Resource
from .steps import StepRow
from .timetable import Timetable

DECIMALS_OF_MONEY = 2
_HOURS_A_TRIP = 2  # of a courier
_SHARE_FOR_SPEED = 0.25  # with no price, a step at its quickest counts as this much more of whoever does it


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


def _for_a_resource(one: Resource, timetable: Timetable) -> Item:
    days = timetable.days_counted
    if one.priced_by == BY_THE_HOUR:
        return Item(timetable.paid_hours(one) / days, one.price, 1)
    if shifts := sum(each.row.people for each in timetable.worked(one)):  # each counts as somebody's day
        return Item(shifts / days, one.price, timetable.paid_hours(one) / shifts)
    paid_days = timetable.open_days if one.priced_by == BY_THE_OPEN_DAY else days
    return Item(one.count * paid_days / days, one.price, timetable.open_hours / paid_days)


def for_resources(resources: Sequence[Resource], timetable: Timetable) -> dict[Hashable, Item]:
    return {one.name: _for_a_resource(one, timetable) for one in resources}


def for_speeds(steps: Sequence[StepRow], resources: Mapping[Hashable, Item]) -> dict[Hashable, Item]:
    items: dict[Hashable, Item] = {}
    for row in steps:
        amount, _, hours = resources.get(next(iter(row.resources), None), Item(1, 0, 1))
        for part, (time, speed) in row.parts.items():
            if speed.quickest and speed.premium != 0:
                items[part] = Item(amount * speed.share_of_premium(time), speed.premium or 0, _SHARE_FOR_SPEED * hours)
    return items


def overheads(
    prices: Prices, resources: Sequence[Resource], timetable: Timetable, pooled_tests: float | None
) -> dict[Hashable, Item]:
    """An hour's opening keeps all that is paid by the day on duty, with one more person to look after it."""
    by_the_day = sum(one.count for one in resources if one.priced_by != BY_THE_HOUR)
    days, items = timetable.days_counted, dict[Hashable, Item]()
    if by_the_day or prices.open_hour:
        items[Overhead.OPEN_HOURS] = Item(timetable.open_hours / days, prices.open_hour, 1 + by_the_day)
    if pooled_tests is not None:
        items[Overhead.TESTS] = Item(pooled_tests / days, prices.test, 0)
    trips = sum(len(day.deliveries) for day in timetable.cycle)
    return items | {Overhead.DELIVERIES: Item(trips / days, prices.delivery, _HOURS_A_TRIP)}
