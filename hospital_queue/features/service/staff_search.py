"""The cheapest counts that meet a pathway's targets, by branch and bound.

The counts are settled one resource at a time, the dearest first, with the rest as many as could ever be wanted. If that
misses a target, so does every way of settling the rest, so long as more staff never hurt. Whichever partial choice
could still be cheapest is taken further, so the first whole one that is confirmed is the cheapest there is.
"""

import heapq
import math
import warnings
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import pandas as pd

from ...engine.budget import PATHWAY_CONFIRMING, PATHWAY_POINT, PATHWAY_SEARCH_WORK
from ...engine.pathway import SEED, assess
from ...engine.pathway_trials import Counts, FullAnswer, Option, PathwayTrials
from ...model.costs import MOST
from ...model.diary import Diary
from ...model.inputs import Input
from ...model.pathway.definition import MAX_COUNT, WHOLE, Pathway, TimeTarget, by_name, known
from ...model.pathway.demand import Demand, check_on_duty, check_targets, checked_demand
from ...model.pathway.results import OutOfReach, PathwayResult, out_of_reach
from ...model.pathway.workload import certain_overloads, overloaded
from ...runtime.allowance import Allowance
from ...runtime.progress import Progress

_PRICE = Input("", "money", "", name="prices", low=0, high=MOST)
_PARTIAL_VISITS, _WHOLE_VISITS = 450_000, 1_300_000  # the most that a choice is screened with
_DIGITS = 12  # costs that agree this far are the same
_SAFER = (0, 1, 2, 4, 8)  # more than the fewest that short runs allow
_STRIDE = 10  # once the allowance is used up, a count grows by one part in this many at a time


class Staffing(NamedTuple):
    counts: dict[str, int]
    result: PathwayResult
    cut_short: bool = False
    close_miss: Counts | None = None  # cheaper counts that only just missed, and may be good enough


class _Choice(NamedTuple):
    """The first few resources' `counts`, and the least that any way of settling the rest could cost and number."""

    cost: float
    heads: int
    counts: tuple[int, ...]


class StaffSearch:
    """The resources that have `prices` may change, from their `least` count up to their `most`.

    Unless it is given, the least is 1, or 0 for a resource that others can stand in for.

    Counts whose full answer meets the targets will do, unless `accepts` has something else against them.
    """

    def __init__(
        self, option: Option, full_answer: FullAnswer, targets: Sequence[TimeTarget], prices: Mapping[str, float],
        allowance: Allowance, least: Counts | None = None, most: Counts | None = None, seed: int = 0,
        accepts: Callable[[Counts], bool] = lambda _: True,
    ) -> None:  # fmt: skip
        self._option, self._full_answer, self._targets, self._prices = option, full_answer, targets, prices
        self._trials = PathwayTrials(option, full_answer, targets, seed + 1, allowance, accepts)
        self._names = sorted(prices, key=lambda name: (-prices[name], name))
        self._most = {name: (most or {}).get(name, MAX_COUNT) for name in self._names}
        self._pathway = option({})[0]
        fewest = {name: 0 if self._pathway.stand_ins(name) else 1 for name in self._names} | dict(least or {})
        self._floors = [min(fewest[name], self._most[name]) for name in self._names]

    def cheapest(self) -> Staffing:
        """Raises `Overloaded` or `OutOfReach` if no counts will do."""
        given = self._pathway.resources
        as_given = [max(given[name], low) for name, low in zip(self._names, self._floors, strict=True)]
        obvious = [self._padded(self._floors), self._padded(as_given)]
        try:
            found = self._searched()
        except OutOfReach:
            if not (found_anyway := self._first_confirmed(obvious)):
                raise
            return found_anyway
        found = self._first_confirmed(one for one in obvious if self._cost(one) < self._cost(found.counts)) or found
        cheaper = (counts for counts in self._trials.close_misses if self._cost(counts) < self._cost(found.counts))
        return found._replace(close_miss=next(cheaper, None))

    def _searched(self) -> Staffing:
        self._check_reach()
        self._floors = [self._floor(name, low) for name, low in zip(self._names, self._floors, strict=True)]
        return self._best_first() or self._greedily()

    def _first_confirmed(self, options: Iterable[dict[str, int]]) -> Staffing | None:
        """For a clinic in which more staff do hurt, because a queue lets the urgent get ahead or the impatient go."""
        for counts in options:
            if self._trials.is_hopeful(counts, _WHOLE_VISITS) and (result := self._trials.confirmed(counts)):
                return Staffing(counts, result)
        return None

    def _cost(self, counts: Counts) -> float:
        cost = sum(self._prices[name] * count for name, count in counts.items())
        return float(f"{cost:.{_DIGITS}g}")

    def _padded(self, counts: Sequence[int] = ()) -> dict[str, int]:
        """With plenty of the resources that are not yet settled."""
        return self._most | dict(zip(self._names, counts, strict=False))

    def _check_reach(self) -> None:
        plenty = self._padded()
        pathway, demand = self._option(plenty)
        check_on_duty(pathway, demand)
        if overloads := certain_overloads(pathway, demand):
            raise overloaded(overloads)
        if self._trials.is_hopeful(plenty, _WHOLE_VISITS):
            is_clear = not any(one.is_borderline for one in self._trials.attained(plenty))
            if is_clear or self._trials.confirmed(plenty):
                return
        raise self._out_of_reach()

    def _out_of_reach(self) -> OutOfReach:
        best, (pathway, demand) = self._full_answer(self._padded()), self._option(self._padded())
        never_waiting = [
            replace(step, staff=None, place=None, keeps_place=False, turnover=0, min_batch=1, window=None)
            for step in pathway.steps
        ]
        alone = assess(replace(pathway, steps=never_waiting), demand, self._targets, PATHWAY_POINT)
        steps_alone = not alone.meets_targets or not best.shortages.any()
        return out_of_reach(best if alone.meets_targets else alone, pathway, steps_alone)

    def _floor(self, name: str, low: int) -> int:
        """The fewest that may do, with plenty of everything else: by doubling steps, and then by halving."""

        def may_do(count: int) -> bool:
            return self._trials.is_hopeful(self._padded() | {name: count}, _PARTIAL_VISITS)

        overloads = certain_overloads(*self._option(self._padded() | {name: low}))
        keeping_up = [one.needed for one in overloads if one.resource == name]
        low = high = min(max([low, *keeping_up]), most := self._most[name])
        stride = 1
        while high < most and not may_do(high):
            low, high, stride = high + 1, min(high + stride, most), 2 * stride
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if may_do(middle) else (middle + 1, high)
        return low

    def _choice(self, counts: Sequence[int]) -> _Choice:
        whole = [*counts, *self._floors[len(counts) :]]
        return _Choice(self._cost(self._padded(whole)), sum(whole), tuple(counts))

    def _best_first(self) -> Staffing | None:
        """None if the allowance runs out."""
        choices = [self._choice(())]
        while choices and not self._trials.allowance.used_up:
            ties = self._whole_choices_at_the_least_cost(choices)
            for choice in sorted(ties, key=self._least_margin, reverse=True):
                if result := self._trials.confirmed(self._padded(choice.counts)):
                    return Staffing(self._padded(choice.counts), result)
                if self._trials.confirmed(self._padded(choice.counts[:-1])):
                    self._add_one_more(choices, choice)
        return None

    def _whole_choices_at_the_least_cost(self, choices: list[_Choice]) -> list[_Choice]:
        """Takes every choice of that cost further, and returns the whole ones that may meet the targets."""
        least, hopeful = choices[0], []
        while choices and (choices[0].cost, choices[0].heads) == (least.cost, least.heads):
            choice = heapq.heappop(choices)
            settled, counts = len(choice.counts), self._padded(choice.counts)
            is_whole = settled == len(self._names)
            may_do = self._trials.is_hopeful(counts, _WHOLE_VISITS if is_whole else _PARTIAL_VISITS)
            if may_do and is_whole:
                hopeful.append(choice)
                continue
            if may_do:
                heapq.heappush(choices, self._choice([*choice.counts, self._floors[settled]]))
            self._add_one_more(choices, choice)
        return hopeful

    def _add_one_more(self, choices: list[_Choice], choice: _Choice) -> None:
        """Of the resource that was settled last, if anybody would wait for it with the fewest of its stand-ins."""
        settled = len(choice.counts)
        if not settled or choice.counts[-1] >= self._most[name := self._names[settled - 1]]:
            return
        unsettled = dict(zip(self._names[settled:], self._floors[settled:], strict=True))
        least_help = {other: unsettled[other] for other in self._pathway.stand_ins(name) if other in unsettled}
        waits = self._waits(self._padded(choice.counts) | least_help)
        if waits is None or waits[name]:
            heapq.heappush(choices, self._choice([*choice.counts[:-1], choice.counts[-1] + 1]))

    def _waits(self, counts: Counts) -> dict[str, float] | None:
        waits = self._trials.shortages(counts)
        return None if waits is None else dict(zip(self._option(counts)[0].resources, waits, strict=True))

    def _least_margin(self, choice: _Choice) -> float:
        return min((one.margin for one in self._trials.attained(self._padded(choice.counts))), default=0)

    def _greedily(self) -> Staffing:
        """Add to whichever resource is waited for most, until the targets are met."""
        if not self._trials.confirmed(self._padded()):
            raise self._out_of_reach()
        counts = self._padded(self._floors)
        while not (self._trials.is_hopeful(counts, _WHOLE_VISITS) and (result := self._trials.confirmed(counts))):
            waits = self._waits(counts) or dict.fromkeys(counts, 1)
            may_grow = [name for name in self._names if counts[name] < self._most[name] and waits[name]]
            if not may_grow:
                raise self._out_of_reach()
            name = max(may_grow, key=lambda name: waits[name] / max(counts[name], 1))
            counts[name] = min(counts[name] + 1 + counts[name] // _STRIDE, self._most[name])
        found = Staffing(counts, result, cut_short=True)
        large = [name for name in self._names if counts[name] >= _STRIDE]  # which grew by strides, and may be too many
        for name in large:
            found = self._with_fewer(name, found.counts) or found
        for name in large if len(self._names) > 1 else ():
            found = self._with_only_more(name, under=self._cost(found.counts)) or found
        return found

    def _with_fewer(self, name: str, counts: dict[str, int]) -> Staffing | None:
        """Take one count back by halving, if that will do."""
        fewer = range(self._floors[self._names.index(name)], counts[name])
        is_hopeful = partial(self._trials.is_hopeful, visits=_PARTIAL_VISITS, leeway=0)
        if not (fewer and is_hopeful(counts | {name: fewer[-1]})):
            return None
        least = bisect_left(fewer, True, key=lambda count: is_hopeful(counts | {name: count}))
        for one in (counts | {name: fewer[least + more]} for more in _SAFER if least + more < len(fewer)):
            if result := self._trials.confirmed(one):
                return Staffing(one, result, cut_short=True)
        return None

    def _with_only_more(self, name: str, under: float) -> Staffing | None:
        """Try the fewest of everything else, for less than this cost."""
        floors, price = self._padded(self._floors), self._prices[name]
        too_many = floors[name] + math.ceil((under - self._cost(floors)) / price - WHOLE) if price else 0
        return self._with_fewer(name, floors | {name: min(too_many, self._most[name] + 1)})


def staff_pathway(
    pathway: Pathway, targets: Sequence[TimeTarget], prices: Mapping[str, float], arrival_rate: float | None = None, *,
    periods: pd.DataFrame | None = None, diary: Diary | None = None,
    deliveries: Iterable[Sequence[float]] | None = None, repeats: bool = False,
    streams: Mapping[str, Sequence[float]] | None = None, seed: int = 0, progress: Progress | None = None,
) -> Pathway:  # fmt: skip
    """The pathway with the cheapest counts that meet the targets. A resource with no price stays as it is.

    A warning says so if the answer is borderline, or may not be the cheapest. A ValueError says why if there is none.
    """
    demand = checked_demand(pathway, arrival_rate, periods, diary, deliveries, repeats, streams)
    found = staffed(pathway, demand, targets, prices, SEED.check(seed), progress)
    for doubt in doubts(found):
        warnings.warn(doubt, stacklevel=2)
    return pathway.with_counts(found.counts)


def staffed(
    pathway: Pathway, demand: Demand, targets: Sequence[TimeTarget], prices: Mapping[str, float], seed: int = 0,
    progress: Progress | None = None,
) -> Staffing:  # fmt: skip
    """`staff_pathway`, for a checked demand."""
    check_targets(pathway, demand, targets)
    prices = by_name("prices", prices, _PRICE)
    for name in prices:
        known("prices", name, pathway.resources, "resource")
    may_change = {
        name: price
        for name, price in prices.items()
        if pathway.uses(name).any() and demand.follows_the_usual_count(name)
    }

    def option(counts: Counts) -> tuple[Pathway, Demand]:
        return pathway.with_counts(counts), demand

    def full_answer(counts: Counts) -> PathwayResult:
        return assess(*option(counts), targets, PATHWAY_CONFIRMING, seed)

    allowance = Allowance(PATHWAY_SEARCH_WORK, progress)
    return StaffSearch(option, full_answer, targets, may_change, allowance, seed=seed).cheapest()


def doubts(found: Staffing) -> list[str]:
    close = [
        f"These counts are borderline: {one.value:.1%} ± {one.half_width:.1%} are in time, for {one.target}."
        for one in found.result.attained
        if one.is_borderline
    ]
    if found.close_miss:
        close.append(f"Cheaper counts are borderline, and only just missed the targets: {dict(found.close_miss)}.")
    return close + (["The search stopped at its limit, so cheaper counts may exist."] if found.cut_short else [])
