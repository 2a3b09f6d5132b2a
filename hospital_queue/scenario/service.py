"""What every service that runs by the clock can be asked. Its answer, advice and words need nothing else."""

from collections.abc import Hashable, Mapping
from enum import Enum, auto
from typing import NamedTuple, Self

from ..model.pathway.definition import Pathway, TimeTarget
from ..model.pathway.demand import Demand
from ..model.pathway.workload import daily_work, most_work
from .definition import Scenario
from .units import tidied

MACHINE = "machine"
_DECIMALS_OF_A_COST = 6


class Overhead(Enum):
    """What a service may pay for besides its staff, machines and places."""

    OPEN_HOURS = auto()
    DELIVERIES = auto()


class Item(NamedTuple):
    """One line of a bill: the `amount` that is used in an average day, and the `price` of one, or 0 if none is given.

    Things without prices are compared by `staff_hours`: the hours on duty that one is taken to be worth.
    """

    amount: float
    price: float
    staff_hours: float


class Service(Scenario):
    """A service that is answered as a pathway."""

    illustrative: bool = False

    @property
    def pathway(self) -> Pathway:
        raise NotImplementedError

    @property
    def demand(self) -> Demand:
        raise NotImplementedError

    @property
    def targets(self) -> tuple[TimeTarget, ...]:
        raise NotImplementedError

    @property
    def bill(self) -> dict[Hashable, Item]:
        """What it pays for: each resource by its name, and any `Overhead`."""
        raise NotImplementedError

    @property
    def is_priced(self) -> bool:
        """Whether it has enough prices for a search to look for savings."""
        raise NotImplementedError

    def unpriced(self) -> Self:
        """Return it without its name, its prices, or anything else that cannot change how it does."""
        raise NotImplementedError

    def with_counts(self, counts: Mapping[str, int]) -> Self:
        raise NotImplementedError

    def with_demand(self, factor: float) -> Self:
        """Return it with so many times as many coming, at the same times of day."""
        raise NotImplementedError

    @property
    def step_times(self) -> dict[str, float]:
        """The average time of each step whose time the user gave."""
        raise NotImplementedError

    def with_time(self, step: str, time: float) -> Self:
        raise NotImplementedError

    @property
    def days_in_period(self) -> int:
        """How many days pass before it repeats."""
        return 1

    @property
    def period(self) -> str:
        """What repeats."""
        return "day" if self.days_in_period == 1 else "week"

    @property
    def usual_day(self) -> Self:
        """The same service, if every day were its usual one."""
        return self

    @property
    def counts(self) -> dict[str, int]:
        """Of each resource, at its most."""
        return dict(self.pathway.resources)

    @property
    def on_a_rota(self) -> list[str]:
        """The resources whose numbers are changed only by asking for another rota."""
        return []

    @property
    def by_the_hour(self) -> list[str]:
        """The resources that have a count for each hour."""
        return []

    @property
    def known_by_their_step(self) -> list[str]:
        """The resources that have no name of their own, and go by that of the step that they do."""
        return []

    @property
    def has_a_rush(self) -> bool:
        """Whether demand changes through the day in a way that a rota could follow."""
        return False

    @property
    def has_a_target_for_all(self) -> bool:
        """Whether one is about when everybody is done."""
        return any(target.step is None and target.type is None for target in self.targets)

    @property
    def people(self) -> float:
        """How many come in each `period`, on average."""
        return tidied(self.daily_people * self.days_in_period)

    def capacity(self, resource: str) -> float:
        """Return how many this resource is enough for in each `period`, with every batch full."""
        k = list(self.pathway.resources).index(resource)
        most, asked = (work(self.pathway, self.demand)[k] for work in (most_work, daily_work))
        return tidied(float(self.people * most / asked))

    @property
    def daily_cost(self) -> float:
        """Of an average day, at the prices that are given."""
        return sum(item.amount * item.price for item in self.bill.values())

    def changes_in_bill(self, changed: "Service") -> list[Item]:
        """Return those of its own items of which the changed service uses more or less."""
        theirs = changed.bill
        return [item for name, item in self.bill.items() if item.amount != theirs[name].amount]

    def extra_cost(self, changed: "Service") -> float | None:
        """Return how much more the changed service costs a day, or None if something that changes has no price."""
        if not all(item.price for item in self.changes_in_bill(changed)):
            return None
        return round(changed.daily_cost - self.daily_cost, _DECIMALS_OF_A_COST)
