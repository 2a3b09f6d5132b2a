"""Simulated annealing, with a penalty on finishing late that rises while the diary does so, and falls otherwise."""

from typing import Protocol, Self, TypeVar

import numpy as np

from .scoring import Plan, Scorer

_SEED = 21
_COLD = 0.0005
_FIRST_PENALTY, _PENALTIES, _PENALTY_STEP = 0.5, (0.001, 1000), 1.01


class Changeable(Protocol):
    """A way of booking."""

    @property
    def plan(self) -> Plan: ...

    def changed(self, rng: np.random.Generator) -> Self | None:
        """A little, at random. None if that change cannot be made."""


Way = TypeVar("Way", bound=Changeable)


def anneal(start: Way, scorer: Scorer, moves: int, share: float, hot: float) -> dict[Plan, Way]:
    """The plans that it went through, in at most so many `moves` and this `share` of the allowance.

    At first a worse plan is taken if it trails by about a `hot` share of the cost. By the end it hardly ever is.
    """
    rng, now, penalty = np.random.default_rng(_SEED), start, _FIRST_PENALTY
    begun, current, visited = scorer.allowance.share_spent, start.plan, {start.plan: start}
    for move in range(moves):
        done = max(move / moves, (scorer.allowance.share_spent - begun) / share)
        if done >= 1:
            break
        figures = scorer.figures(current)
        leeway = rng.exponential(hot * (_COLD / hot) ** done) * float(scorer.aim.cost(figures))
        penalty *= 1 / _PENALTY_STEP if scorer.aim.is_kept_by(figures) else _PENALTY_STEP
        penalty = min(max(penalty, _PENALTIES[0]), _PENALTIES[1])
        other = now.changed(rng)
        if other and (plan := other.plan) != current and scorer.beats(plan, current, penalty, leeway):
            now, current = other, plan
            visited[plan] = other
    return visited
