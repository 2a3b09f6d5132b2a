"""The best pools, as sentences."""

from ...display.words.amounts import duration, joined, said, sentence
from ...display.words.recommending import Advice, close_call, cost_change, wait_change
from ...display.words.standing import falls_short
from ...model.results import Result
from ...model.targets import acceptable, limits_a_wait
from ...scenario import OneStep
from .pool_search import Pooling

_MUCH_LONGER = 1.25
_NO_TARGET_ON_FILLING = {
    True: "No target limits that wait: set one below if it is too long.",
    False: "With no target, a pool is held to fill for about as long as its test takes. Set one below to change that.",
}
"""By whether waiting has a price."""


def pooling_recommendation(scenario: OneStep, now: Result, found: Pooling) -> Advice:
    """The best pools, and why they are not the textbook's. The nearest miss is described but not offered."""
    best, words = found.best, scenario.words
    size, fill = best["batch_size"], best["min_batch"]
    start = (
        "only when full" if fill == size else "with whatever is waiting" if fill == 1 else f"once {fill} are waiting"
    )
    if best["max_hold"] is not None:
        start = f"when full or after {duration(best['max_hold'], words.unit)}"
    step = f"use pools of up to {size}, started {start}" if size > 1 else f"test {words.kind.people.many} singly"
    if not acceptable(scenario.targets, best):
        nearest = f"The nearest is to {step}, but it {falls_short(scenario, best)}."
        return Advice(
            "No pool size meets your targets.",
            joined(nearest, words.filled("See Plan for the {stations} that you need.")),
        )
    basis = "That needs the fewest tests that meet your targets."
    if found.priced:
        basis = joined("That is the cheapest that meets your targets.", cost_change(scenario, now, best))
    detail = joined(
        basis,
        close_call(scenario, best),
        wait_change(now, best, words),
        ""
        if limits_a_wait(scenario.targets)
        else _NO_TARGET_ON_FILLING[found.priced and scenario.advice_costs.waiting > 0],
        _against_the_textbook(scenario, found),
    )
    proposed = scenario.with_clinic(batch_size=size, min_batch=fill, max_hold=best["max_hold"])
    return Advice(sentence(step), detail, None if proposed == scenario else proposed)


def _against_the_textbook(scenario: OneStep, found: Pooling) -> str:
    best, book, words = found.best, found.textbook, scenario.words
    if found.dorfman_size == 1:
        return "At this prevalence the textbook finds that pooling saves no tests."
    if best["batch_size"] == best["min_batch"] == found.dorfman_size and best["max_hold"] is None:
        return "That is also the textbook answer."
    lead = f"The textbook says full pools of {found.dorfman_size}, but it counts only tests"
    if book is None:
        return f"{lead}, and here there is no room for so many to wait."
    if short := falls_short(scenario, book):
        return f"{lead}, and here that {short}."
    if not found.priced and book["mean_wait"] > _MUCH_LONGER * best["mean_wait"]:
        return f"{lead}, and here the average wait would be {said('mean_wait', book, words)}."
    if not found.priced:
        return f"The textbook says full pools of {found.dorfman_size}, which need about as many tests."
    return f"{lead}, and here that would cost more, with an average wait of {said('mean_wait', book, words)}."
