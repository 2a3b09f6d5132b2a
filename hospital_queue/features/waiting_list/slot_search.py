"""The fewest slots a week that meet a waiting list's target."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

from ...engine.waiting_list import check_list, outlook
from ...model.errors import Field, NoAnswer
from ...model.waiting_list import BY, MAX_SLOTS, SHARE, WITHIN, WaitingList

IsEnough = Callable[[int, bool], bool]
"""It takes a number of slots, and whether a rough answer will do."""


def _fewest(is_enough: Callable[[int], bool], least: int, guess: int) -> int | None:
    """Stride away from the guess, twice as far each time, and then bisect."""
    too_few, enough, stride = guess - 1, guess, 1
    while not is_enough(enough):
        if enough == MAX_SLOTS:
            return None
        too_few, enough, stride = enough, min(enough + stride, MAX_SLOTS), 2 * stride
    while enough <= guess and too_few >= least and is_enough(too_few):
        too_few, enough, stride = max(too_few - stride, least - 1), too_few, 2 * stride
    return bisect_left(range(enough), True, lo=too_few + 1, key=is_enough)


def fewest_slots(is_enough: IsEnough, least: int = 0) -> int | None:
    """Return the fewest that are enough, if any number is. A rough search shows where to look."""
    least = min(least, MAX_SLOTS)
    guess = _fewest(lambda slots: is_enough(slots, True), least, least)
    return _fewest(lambda slots: is_enough(slots, False), least, MAX_SLOTS if guess is None else guess)


def slots_needed(waiting: WaitingList, within: int, share: float, by: int) -> int:
    """The fewest whole slots a week, from now until week `by`, with which `share` of the list is then under `within`.

    They take the place of the list's own `slots`. If no number will do, a ValueError says so.
    """
    check_list(waiting)
    within, share, by = WITHIN.check(within), SHARE.check(share), BY.check(by)

    def attained(slots: int, rough: bool = False) -> float:
        return float(outlook(replace(waiting, slots=slots), [by], within, rough).shares[0])

    found = fewest_slots(lambda slots, rough: attained(slots, rough) >= share)
    unreachable = "no number of slots can reach a ", Field("share"), f" of {share:g} under {within} weeks by week {by}"
    if found is None:
        raise NoAnswer(*unreachable, f": a slot for everybody gives {attained(MAX_SLOTS):.4f}")
    if share == 1 and found and waiting.back_on_the_list:
        raise NoAnswer(*unreachable, ": a few patients will miss every appointment that they are given")
    return found
