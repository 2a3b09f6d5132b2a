"""What a user says a test could take, and what that would cost."""

import math
from dataclasses import dataclass, replace
from typing import Any

from .clinic import Clinic
from .costs import MOST, Costs
from .inputs import MAX_RATE, MIN_RATE, Checked, described
from .rate_rules import Range

TESTS = ("primary", "secondary")

_LONGEST = 1 / MIN_RATE
_NO_GAIN = 1e-9  # a rounding
_QUICKEST = "The least that it could take, with a different method or machine. Empty means no quicker than today."
_SLOWEST = "The most that you would let it take, to save money. Empty means no slower than today."
_PRICED_FROM = "The time that costs nothing extra. Empty means today's."
_PREMIUM = "What that would add to the cost of one station. Part of the speed-up costs the same part of this."


# fmt: off
@dataclass(frozen=True, kw_only=True)
class SpeedOptions(Checked):
    """A `premium` is what one station costs more, in a time unit, with that test at its quickest.

    It counts from today's time, or once that has been changed, from the time that it was `priced_from`.
    """

    primary_quickest: float | None = described(
        None, "Quickest primary test", "duration", MIN_RATE, _LONGEST, _QUICKEST)
    primary_premium: float | None = described(
        None, "Extra cost of the quickest primary test", "money", 0, MOST, _PREMIUM)
    primary_slowest: float | None = described(
        None, "Slowest primary test", "duration", MIN_RATE, _LONGEST, _SLOWEST)
    primary_priced_from: float | None = described(
        None, "Primary test at no extra cost", "duration", 1 / MAX_RATE, _LONGEST, _PRICED_FROM)
    secondary_quickest: float | None = described(
        None, "Quickest secondary test", "duration", MIN_RATE, _LONGEST, _QUICKEST)
    secondary_premium: float | None = described(
        None, "Extra cost of the quickest secondary test", "money", 0, MOST, _PREMIUM)
    secondary_slowest: float | None = described(
        None, "Slowest secondary test", "duration", MIN_RATE, _LONGEST, _SLOWEST)
    secondary_priced_from: float | None = described(
        None, "Secondary test at no extra cost", "duration", 1 / MAX_RATE, _LONGEST, _PRICED_FROM)
    # fmt: on

    def _range_from(self, rate: float, test: str) -> Range:
        quickest, slowest = getattr(self, f"{test}_quickest"), getattr(self, f"{test}_slowest")
        return min(1 / slowest, rate) if slowest else rate, max(1 / quickest, rate) if quickest else rate

    def _usual_rate(self, clinic: Clinic, test: str) -> float:
        """The one that costs nothing extra."""
        time = getattr(self, f"{test}_priced_from")
        return 1 / time if time else getattr(clinic, f"{test}_rate")

    def rates(self, clinic: Clinic, test: str) -> Range:
        """The rates that a test could run at. Today's is always among them."""
        today = getattr(clinic, f"{test}_rate")
        slowest, fastest = self._range_from(self._usual_rate(clinic, test), test)
        return min(slowest, today), max(fastest, today)

    def price(self, clinic: Clinic, test: str) -> float:
        """What one more unit of a test's rate costs at one station; 0 if that is not known."""
        usual = self._usual_rate(clinic, test)
        _, fastest = self._range_from(usual, test)
        gain = fastest - usual
        return (getattr(self, f"{test}_premium") or 0) / gain if gain > _NO_GAIN * fastest else 0.0

    def as_costs(self, clinic: Clinic, costs: Costs) -> Costs:
        """The costs with these prices of speed added. `Costs` prices speed for a pair of stations."""
        prices = {test: min(getattr(costs, test) + 2 * self.price(clinic, test), MOST) for test in TESTS}
        return replace(costs, **prices)

    def surcharge(self, clinic: Clinic, test: str) -> float:
        """What a test's speed adds to the cost of one station. Outside the range that was priced, it stays level."""
        usual = self._usual_rate(clinic, test)
        slowest, fastest = self._range_from(usual, test)
        return self.price(clinic, test) * (min(max(getattr(clinic, f"{test}_rate"), slowest), fastest) - usual)

    def total_surcharge(self, clinic: Clinic) -> float:
        return sum(self.surcharge(clinic, test) for test in TESTS)

    def after(self, clinic: Clinic, changed: Clinic) -> "SpeedOptions":
        """The same offer, for a clinic whose speeds have `changed`."""
        anchors: dict[str, Any] = {}
        for test in TESTS:
            usual = self._usual_rate(clinic, test)
            has_moved = not math.isclose(usual, getattr(changed, f"{test}_rate"))
            anchors[f"{test}_priced_from"] = 1 / usual if has_moved and getattr(self, f"{test}_premium") else None
        return replace(self, **anchors)
