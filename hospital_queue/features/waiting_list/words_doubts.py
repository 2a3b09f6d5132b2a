"""How far a waiting list's answer moves with the order of booking and the referrals, in sentences."""

from collections.abc import Sequence

from ...display.words.amounts import joined, percent
from ...scenario import ReferralList
from ...scenario.referral_list import IN_ANY_ORDER, STRICTLY
from .values import DOUBT, Doubts, Fix
from .words import share_text, slot_noun

NOTICEABLE = 0.002  # in a share
DILUTION = (
    "Fewer referrals do worse here, because a new referral counts as in time. With fewer of them, the same long waits "
    "are a larger share of the list."
)


def _with_other_ways(scenario: ReferralList, figures: Sequence[str], said: str) -> str:
    """Return what the `figures` for each doubt come to. The first is `said` in full, in place of its {}."""
    in_turn, any_order, lower, higher = figures
    if_in_turn = f"If you always book the longest waiter first, {said.format(in_turn)}"
    orders = {STRICTLY: f"If you book in any order, {said.format(any_order)}.", IN_ANY_ORDER: f"{if_in_turn}."}
    both = f"{if_in_turn}, and {any_order} if you book in any order."
    referrals = f"With {percent(DOUBT)} fewer referrals it is {lower}, and with {percent(DOUBT)} more, {higher}."
    return joined(orders.get(scenario.in_turn, both), referrals)


def _how_the_share_moves(scenario: ReferralList, doubts: Doubts) -> str:
    *_, lower, higher = shares = [one.share for one in doubts.each]
    if min(shares) >= scenario.share:
        return f"It is still met on that date if you book in any order, or if referrals are {percent(DOUBT)} higher."
    said = _with_other_ways(scenario, list(map(share_text, shares)), "the share on that date is {}")
    return joined(said, DILUTION if lower < higher - NOTICEABLE else "")


def _how_the_slots_move(scenario: ReferralList, doubts: Doubts) -> str:
    *_, lower, higher = needs = [one.needed for one in doubts.each]
    if len(set(needs)) == 1:
        return f"It takes as many in any order of booking, and if referrals are {percent(DOUBT)} lower or higher."
    figures = ["more than any number" if one is None else f"about {one:,}" for one in needs]
    said = _with_other_ways(scenario, figures, f"it takes {{}} {slot_noun(scenario).many} a week")
    return joined(said, DILUTION if (lower or 0) > (higher or 0) > 0 else "")


def how_much_it_moves(found: Fix, doubts: Doubts) -> str:
    """The slots for a target that is missed; or the share on its date, if it is met."""
    scenario = found.now.scenario
    if found.now.is_in_time and not scenario.find_slots:
        return _how_the_share_moves(scenario, doubts)
    return "" if found.reach is None else _how_the_slots_move(scenario, doubts)
