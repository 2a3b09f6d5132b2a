"""What running a clinic costs in one time unit."""

from dataclasses import dataclass
from typing import Any

from .inputs import Checked, described
from .results import Measures

MOST = 1e18


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Costs(Checked):
    """Prices, in any one currency. With two stations and the defaults, the total is the paper's equation (40)."""

    waiting: float = described(
        600.0, "Cost of waiting", "money", 0, MOST, "For each waiting patient, in each time unit.", symbol="Cq")
    server: float = described(
        200.0, "Cost of a station", "money", 0, MOST, "For each station, in each time unit.", symbol="C3")
    primary: float = described(
        300.0, "Cost of primary speed", "price", 0, MOST,
        "In each time unit, for each unit of primary test rate at a pair of stations.", symbol="C1")
    secondary: float = described(
        400.0, "Cost of secondary speed", "price", 0, MOST,
        "In each time unit, for each unit of secondary test rate at a pair of stations.", symbol="C2")
    lost: float = described(
        0.0, "Cost of a lost patient", "price", 0, MOST, "For each patient who is turned away or gives up.")
    test: float = described(
        0.0, "Cost of a test", "price", 0, MOST,
        "For each test run: one for a batch, plus one for each patient of a retested batch.")
    delivery: float = described(
        0.0, "Cost of a delivery", "price", 0, MOST, "For each group that arrives, if they come in groups.")
    # fmt: on


NO_PRICES = Costs(waiting=0, server=0, primary=0, secondary=0)

PARTS = {
    "waiting": "Waiting",
    "server": "{stations}",
    "primary": "{first} speed",
    "secondary": "{second} speed",
    "lost": "Lost {people}",
    "test": "Tests",
    "delivery": "Deliveries",
}
"""What each price pays for. A `Wording` fills in the braces."""


def breakdown(costs: Costs, row: Measures) -> dict[str, Any]:
    """Each of the `PARTS`, from a clinic's inputs and measures, or from columns of them."""
    return {
        "waiting": costs.waiting * row["mean_queue"],
        "server": costs.server * row["servers"],
        "primary": costs.primary * row["primary_rate"] * row["servers"] / 2,
        "secondary": costs.secondary * row["secondary_rate"] * row["servers"] / 2,
        "lost": costs.lost * row["arrival_rate"] * row["p_lost"],
        "test": costs.test * row["throughput"] * row["tests_per_patient"],
        "delivery": costs.delivery * row["arrival_rate"] / row["group_size"] * (row["group_size"] > 1),
    }


def total_cost(costs: Costs, row: Measures) -> Any:
    """The sum of the `breakdown`."""
    return sum(breakdown(costs, row).values())
