"""The search that tries a service's levers together. docs/advice.md describes it.

It starts from a service that will do, however dear. It takes back some part of that, and climbs from there towards the
targets, one lever at a time, without ever costing as much again. Each service that gets there is the next to beat.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, takewhile
from typing import NamedTuple

from ...scenario import Service
from .levers.lever import Lever
from .trials import Trials
from .values import OnATie

Check = Callable[[Service], bool]
_MUCH_SAFER = 0.02  # of a share in time
_DIGITS = 10  # costs that agree this far are the same


class Cost(NamedTuple):
    """Of two services that take the same money, the cheaper asks fewer favours."""

    money: float
    favours: int


def cost_for_search(today: Service) -> Callable[[Service], float]:
    """Return what a search takes a day to cost.

    Whatever has no price is taken to be as dear, for each hour on duty, as the dearest thing that has one.
    With no prices at all, the cost is therefore in staff-hours.
    """
    bill = today.bill
    hourly = max((item.price / item.staff_hours for item in bill.values() if item.staff_hours), default=0) or 1
    prices = {name: item.price or hourly * item.staff_hours for name, item in bill.items()}

    def cost(service: Service) -> float:
        total = sum(prices.get(name, item.price or hourly) * item.amount for name, item in service.bill.items())
        return float(f"{total:.{_DIGITS}g}")

    return cost


def _first_that(passes: Check, graded: Sequence[Service]) -> Service | None:
    """Once one of these passes, all the later ones are taken to."""
    if not passes(graded[-1]):
        return None
    return graded[bisect_left(graded, True, hi=len(graded) - 1, key=passes)]


class Search:
    def __init__(self, today: Service, levers: Sequence[Lever], trials: Trials) -> None:
        self._today, self._levers, self._trials = today, levers, trials
        self._money = cost_for_search(today)
        self.cut_short = False

    def _cost(self, service: Service) -> Cost:
        favours = [lever for lever in self._levers if lever.is_a_favour]
        return Cost(self._money(service), sum(one.setting_of(service) != one.settings[0] for one in favours))

    def cheapest(self, start: Service) -> Service:
        """Return the cheapest service that is found to be fit to recommend; or failing that, the one given."""
        return self._confirmed(self._squeezed, start)

    def any_from(self, starts: Sequence[Service]) -> Service | None:
        """Return the first promising service that is found from any of these, whatever it costs."""
        no_ceiling = Cost(math.inf, 0)
        climbs = (self._climb(start, no_ceiling) for start in starts)
        return next(filter(None, climbs), None) or self._by_a_long_shot(no_ceiling)

    def without_needless_changes(self, start: Service) -> Service:
        return self._confirmed(self._pruned, start)

    def _confirmed(self, improved: Callable[[Service], Service], start: Service) -> Service:
        """Only the result gets a full answer. If that fails, the trials remember it, and the next try goes round."""
        while (found := improved(start)) != start:
            if self._trials.confirms(found):
                return found
        return start

    def _squeezed(self, service: Service) -> Service:
        from_today = self._cost(self._today) < self._cost(service) and self._climb(self._today, self._cost(service))
        best = self._pruned(from_today or service)
        while cheaper := self._cheaper_than(best):
            best = self._pruned(cheaper)
        return self._safer_than(best) or best

    def _safer_than(self, best: Service) -> Service | None:
        """Return a single change that is just as cheap, and meets the targets by much more."""
        paid_for = (one for lever in self._levers if lever.is_graded for one in lever.offers(self._today))
        enough = self._trials.merit(best).margin + _MUCH_SAFER
        as_cheap = (one for one in paid_for if self._cost(one) == self._cost(best) and self._trials.is_promising(one))
        return next((one for one in as_cheap if self._trials.merit(one).margin > enough), None)

    def passed_over(self, best: Service) -> OnATie | None:
        """Return the cheapest service that would have beaten the best, if it had not rested on a tie."""
        cheaper = [one for one in self._trials.on_a_tie if self._money(one.service) < self._money(best)]
        return min(cheaper, key=lambda one: self._cost(one.service), default=None)

    def _pruned(self, service: Service) -> Service:
        """To look for slips at each cut is slow, so that is done only if the cuts would otherwise end on one."""
        if self._trials.is_promising(found := self._cut_back(service, self._trials.seems_to_do)):
            return found
        return self._cut_back(service, self._trials.is_promising)

    def _cut_back(self, service: Service, will_do: Check) -> Service:
        """Drop each change, or make it smaller, until none can be."""
        before = None
        while service != before:
            before = service
            for lever in reversed(self._levers):
                service = self._smallest(lever, service, will_do) or service
        return service

    def _smallest(self, lever: Lever, service: Service, will_do: Check) -> Service | None:
        smaller = [one for one in lever.smaller(service) if self._cost(one) <= self._cost(service)]
        if lever.is_graded and smaller and not will_do(smaller[0]):
            return _first_that(will_do, smaller)
        return next(filter(will_do, smaller), None)

    def _cheaper_than(self, best: Service) -> Service | None:
        ceiling = self._cost(best)
        climbs = (self._climb(start, ceiling) for start in self._starts(best) if self._cost(start) < ceiling)
        return next(filter(None, climbs), None) or self._by_a_long_shot(ceiling)

    def _long_shots(self) -> Iterator[Service]:
        """Yield today's service with each change to one lever, and then with small changes to each two."""
        for lever in self._levers:
            yield from lever.offers(self._today)
        for first, second in combinations([lever for lever in self._levers if not lever.is_a_favour], 2):
            for half_way in first.small_offers(self._today):
                yield from second.small_offers(half_way)

    def _by_a_long_shot(self, ceiling: Cost) -> Service | None:
        """A climb can be led away from one good change, and it misses two that help only together."""
        if self._cost(self._today) >= ceiling:
            return None
        in_reach = takewhile(lambda _: self._trials.has_work_to_spare, self._long_shots())
        return next((one for one in in_reach if self._cost(one) < ceiling and self._trials.is_promising(one)), None)

    def _starts(self, best: Service) -> list[Service]:
        """Today's service; and the best so far, with each lever taken back as far as it goes, and by one setting."""
        taken_back = [smaller for lever in self._levers if (smaller := lever.smaller(best))]
        return list(dict.fromkeys([self._today, *(one[0] for one in taken_back), *(one[-1] for one in taken_back)]))

    def _worth_trying(self, lever: Lever, here: Service, ceiling: Cost) -> list[Service]:
        """Return the lever's offers that cost less than the ceiling.

        Of a graded lever's, only the cheapest that does as well as the dearest is worth trying; and the dearest too, if
        it meets the targets, in case the other rests on a tie.
        """
        affordable = [one for one in lever.offers(here) if self._cost(one) < ceiling]
        if not (lever.is_graded and affordable and self._trials.may_try(affordable[-1])):
            return affordable
        utmost = self._trials.merit(affordable[-1])
        if utmost <= self._trials.merit(here):
            return []
        if utmost.margin == -math.inf:
            return affordable[-1:]
        least = _first_that(lambda one: self._trials.merit(one).margin >= utmost.margin, affordable)
        return [least or affordable[-1], *(affordable[-1:] if utmost.margin > 0 else [])]

    def _climb(self, here: Service, ceiling: Cost) -> Service | None:
        """Return the first promising service on the way up, or None on reaching a top that is not."""
        visited = set()
        while here not in visited:
            visited.add(here)
            for lever in self._levers:
                choices = [here, *self._worth_trying(lever, here, ceiling)]
                for one in choices:
                    if not self._trials.may_try(one):
                        self.cut_short = True
                        return None
                    if self._trials.is_promising(one):
                        return one
                here = max(choices, key=self._trials.merit)
        return None
