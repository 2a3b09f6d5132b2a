"""What a user says a test could take, and what that would cost."""

from dataclasses import dataclass, replace
from typing import Any

from .clinic import Clinic
from .costs import MOST, Costs
from .inputs import MIN_RATE, Checked, described
from .rate_rules import Range

TESTS = ("primary", "secondary")

_LONGEST = 1 / MIN_RATE
_NO_GAIN = 1e-9  # a rounding
_QUICKEST = "The least that it could take, with a different method or machine. Empty means no quicker than today."
_SLOWEST = "The most that you would let it take, to save money. Empty means no slower than today."
_PREMIUM = "What that would add to the cost of one station. Part of the speed-up costs the same part of this."


# fmt: off
@dataclass(frozen=True, kw_only=True)
class SpeedOptions(Checked):
    """A `premium` is what one station costs more, in a time unit, with that test at its quickest."""

    primary_quickest: float | None = described(
        None, "Quickest primary test", "duration", MIN_RATE, _LONGEST, _QUICKEST)
    primary_premium: float | None = described(
        None, "Extra cost of the quickest primary test", "money", 0, MOST, _PREMIUM)
    primary_slowest: float | None = described(
        None, "Slowest primary test", "duration", MIN_RATE, _LONGEST, _SLOWEST)
    secondary_quickest: float | None = described(
        None, "Quickest secondary test", "duration", MIN_RATE, _LONGEST, _QUICKEST)
    secondary_premium: float | None = described(
        None, "Extra cost of the quickest secondary test", "money", 0, MOST, _PREMIUM)
    secondary_slowest: float | None = described(
        None, "Slowest secondary test", "duration", MIN_RATE, _LONGEST, _SLOWEST)
    # fmt: on

    def rates(self, clinic: Clinic, test: str) -> Range:
        """The rates that a test could run at. Today's is always among them."""
        today = getattr(clinic, f"{test}_rate")
        quickest, slowest = getattr(self, f"{test}_quickest"), getattr(self, f"{test}_slowest")
        return min(1 / slowest, today) if slowest else today, max(1 / quickest, today) if quickest else today

    def price(self, clinic: Clinic, test: str) -> float:
        """What one more unit of a test's rate costs at one station; 0 if that is not known."""
        _, fastest = self.rates(clinic, test)
        gain = fastest - getattr(clinic, f"{test}_rate")
        return (getattr(self, f"{test}_premium") or 0) / gain if gain > _NO_GAIN * fastest else 0.0

    def as_costs(self, clinic: Clinic, costs: Costs) -> Costs:
        """The costs with these prices of speed added. `Costs` prices speed for a pair of stations."""
        prices = {test: min(getattr(costs, test) + 2 * self.price(clinic, test), MOST) for test in TESTS}
        return replace(costs, **prices)

    def extra_cost(self, clinic: Clinic, changed: Clinic) -> dict[str, float]:
        """What each test's new speed adds to the cost of one station."""
        return {
            test: self.price(clinic, test) * (getattr(changed, f"{test}_rate") - getattr(clinic, f"{test}_rate"))
            for test in TESTS
        }

    def after(self, clinic: Clinic, changed: Clinic) -> "SpeedOptions":
        """The options that are left once the speeds have changed: the premiums that have not been paid yet."""
        left: dict[str, Any] = {
            f"{test}_premium": max(getattr(self, f"{test}_premium") - paid, 0)
            for test, paid in self.extra_cost(clinic, changed).items()
            if paid
        }
        return replace(self, **left)
