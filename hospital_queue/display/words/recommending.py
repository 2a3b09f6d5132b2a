"""What every recommendation says: its effect on the wait, its cost, and whether it is a close call."""

from typing import NamedTuple

from ...model.results import Result
from ...model.targets import borderline
from ...scenario import OneStep, Scenario, Wording
from .amounts import amount, grows_without_end, joined, listed, money, number, said
from .standing import promise

SAME_COST = 5e-4  # a smaller relative change is not worth mentioning


class Advice(NamedTuple):
    """`proposed` is None when there is nothing to apply. A page folds the further `reasons` away."""

    headline: str
    detail: str
    proposed: Scenario | None = None
    reasons: tuple[str, ...] = ()

    @property
    def text(self) -> str:
        return joined(self.headline, self.detail, *self.reasons)


def check_the_units(load: float, facts: str, otherwise: str) -> Advice:
    """Ask about a likely slip. The `facts` are the inputs in doubt, and `otherwise` says what follows if they hold."""
    slips = "Minutes may have been typed as hours, or a day's number as an hour's."
    return Advice(
        f"Check your units first: {facts}.",
        joined(f"That is {number(load, 2)} times the work that can be done. {slips}", otherwise),
    )


def wait_change(now: Result, then: Result, words: Wording) -> str:
    """The average wait before and after; or the time to result, if the target is on that."""
    name, what = ("mean_time_in_system", "time to result") if "p_turnaround" in then else ("mean_wait", "wait")
    before, after = said(name, now, words), said(name, then, words)
    if grows_without_end(now):
        return f"The backlog stops growing, and the average {what} is {after}."
    return f"The average {what} {f'stays at {after}' if before == after else f'goes from {before} to {after}'}."


def cost_of(result: Result, scenario: OneStep) -> str:
    """A result's cost. It is an estimate only if a price applies to something that was simulated."""
    costs = scenario.advice_costs
    if result.exact or not (costs.waiting or costs.lost or costs.test):
        return amount("cost", result["cost"], scenario.words)
    rounded = float(f"{result['cost']:.3g}")
    return f"about {amount('cost', rounded, scenario.words)}"


def cost_change(scenario: OneStep, now: Result, then: Result) -> str:
    """What an option costs. Example prices are named, and give no saving."""
    if scenario.illustrative:
        return f"At this example's prices it costs {cost_of(then, scenario)}."
    change = then["cost"] - now["cost"]
    if abs(change) <= SAME_COST * now["cost"]:
        return f"It costs {cost_of(then, scenario)}."
    size = money(abs(change) if then.exact and now.exact else float(f"{abs(change):.3g}"))
    return f"It costs {cost_of(then, scenario)}, {size} {'more' if change > 0 else 'less'} than now."


def close_call(scenario: OneStep, result: Result) -> str:
    """A warning if the simulation cannot tell whether a target is met."""
    close = [promise(limit, scenario.targets, scenario.words) for limit in borderline(scenario.targets, result)]
    return f"It is borderline: too close to call on the target that {listed(close)}." if close else ""
