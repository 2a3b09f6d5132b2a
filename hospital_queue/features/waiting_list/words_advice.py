"""What a waiting list should do, in sentences."""

import math

from ...display.words.amounts import counted, joined, listed, money, number, percent
from ...display.words.recommending import Advice
from ...scenario import ReferralList
from ...scenario.wording import Noun
from .values import DOUBT, Doubts, Fix, Lever, Option, limited_time
from .words import day, due, share_text, target

SLOT, _EXTRA_SLOT = Noun("slot", "slots"), Noun("extra slot", "extra slots")
_A_MONTHS = 3  # times the slots. So many referrals may be a month's.
EACH_ROW = (
    "Each row makes one change, and gives the slots that are then needed to meet the target on its date. Extra slots "
    "are those beyond the ones in the sidebar, and the share is of the list that is under the target."
)
METHOD = (
    "The slots to reach the target are the fewest that meet it on its date, on average. Chance can still make you miss "
    "it, so a few more are safer. The slots to stay there are the fewest that both keep up with referrals and hold the "
    "target until five years from now, or for one more year if referrals grow, apart from dips after closed "
    "weeks."
)


def clinics(scenario: ReferralList, slots: float) -> str:
    """Rounded up to a tenth."""
    text = number(math.ceil(round(10 * slots / (scenario.clinic_size or 1), 6)) / 10, 6)
    return f"{text} {'clinic' if text == '1' else 'clinics'}"


def _in_clinics(scenario: ReferralList, first: float, then: float | None) -> str:
    if scenario.clinic_size is None:
        return ""
    first_clinics, later_clinics = clinics(scenario, first), clinics(scenario, first if then is None else then)
    later = "" if later_clinics == first_clinics else f", and then {later_clinics}"
    return f"With {number(scenario.clinic_size)} patients in each, that is {first_clinics} a week{later}."


def _how_many_are_a_one_off(found: Fix) -> str:
    extra, one_off = round(found.extra_slots), round(found.one_off_slots)
    if found.stay is None or found.then is None:
        return ""
    if found.stay > found.then.scenario.slots:
        return f"They are not a one-off, and {number(found.then.scenario.slots, 4)} a week would not keep up for good."
    if found.now.is_in_time or not one_off:
        return "They are not a one-off."
    return "All of them are a one-off." if one_off == extra else f"Of those slots, {one_off:,} are a one-off."


def _extra(found: Fix) -> str:
    scenario, extra = found.now.scenario, round(found.extra_slots)
    if extra <= 0:
        return ""
    cost = f", costing {money(extra * scenario.slot_price)}" if scenario.slot_price else ""
    total = f"By {due(scenario)} it takes {counted(extra, _EXTRA_SLOT)} in all{cost}."
    return joined(total, _how_many_are_a_one_off(found))


def _caveats(found: Fix) -> str:
    scenario, now = found.now.scenario, found.now
    if found.stay is None:
        return "No number of slots can hold the target after that."
    puts_it_off = found.then and now.is_in_time and not found.extra_slots and now.size_then > now.sizes()[0]
    said = {
        "Check that referrals and slots are both for one week.": scenario.referrals > _A_MONTHS * scenario.slots > 0,
        "The list and the wait grow until you do.": puts_it_off,
        "Referrals keep growing, so a year after that date you will need more again.": scenario.growth > 0,
    }
    return joined(*(text for text, applies in said.items() if applies))


def _out_of_reach(found: Fix) -> Advice:
    scenario = found.now.scenario
    causes = [*(["missed appointments"] if scenario.model.back_on_the_list else [])]
    causes += ["closed weeks"] if scenario.closed else []
    why = f", because of {listed(causes)}" if causes else ""
    detail = f"Even a slot for everybody would give only {share_text(found.best_share)}{why}."
    return Advice(f"No number of slots can have {target(scenario)} by {due(scenario)}.", detail)


def _fewer_would_do(found: Fix) -> str:
    if not found.reach or found.reach >= found.now.scenario.slots:
        return ""
    is_too_few_to_stay = found.stay is not None and found.reach < found.stay
    return f"As few as {found.reach:,} a week would{', but only until then' if is_too_few_to_stay else ''}."


def _no_change(found: Fix) -> Advice:
    scenario, reach = found.now.scenario, _fewer_would_do(found)
    stay = "" if found.stay is None else f"If you keep yours until then, it takes {found.stay:,} a week to stay there."
    return Advice(f"Your slots meet the target on {due(scenario)}.", joined(reach, stay, _caveats(found)))


def _headline(found: Fix, then: ReferralList) -> str:
    change = day(then, then.for_weeks or then.by)
    if found.now.is_in_time:
        return f"Your slots will not hold the target for good. Offer {found.stay:,} a week from {change}, or sooner."
    first = f"Offer {counted(then.slots, SLOT)} a week"
    if found.stay is None:
        return f"{first} until {change}."
    if not then.changes_slots:
        return f"{first}, both to reach the target by {change} and to stay there."
    return f"{first} to reach the target by {change}, and then {found.stay:,} a week to stay there."


def recommendation(found: Fix) -> Advice:
    if found.then is None:
        return _no_change(found) if found.now.is_in_time else _out_of_reach(found)
    then = found.then.scenario
    detail = joined(_in_clinics(then, then.slots, found.stay), _extra(found), _caveats(found))
    return Advice(_headline(found, then), detail, then)


def how_much_it_moves(found: Fix, doubts: Doubts) -> str:
    """The slots to reach a target that is missed; or the share on its date, if it is met."""
    scenario = found.now.scenario
    if found.now.is_in_time and all(one.share >= scenario.share for one in doubts.each):
        return f"It is still met on that date if you book in any order, or if referrals are {percent(DOUBT)} higher."
    if found.now.is_in_time:
        opening, figures = f"On {due(scenario)} the share is", [share_text(one.share) for one in doubts.each]
    elif found.reach is not None and all(one.reach == found.reach for one in doubts.each):
        return f"It takes as many in any order of booking, and if referrals are {percent(DOUBT)} lower or higher."
    elif found.reach is not None:
        figures = ["more than any number" if one.reach is None else f"{one.reach:,}" for one in doubts.each]
        opening, figures[0] = "Reaching it takes", f"{figures[0]} a week"
    else:
        return ""
    in_turn, any_order, lower, higher = figures
    return (
        f"{opening} {in_turn} if you book strictly in turn, and {any_order} in any order. "
        f"It is {lower} if referrals are {percent(DOUBT)} lower, and {higher} if they are {percent(DOUBT)} higher."
    )


def change(now: ReferralList, option: Option) -> str:
    changed, then = option.alone.scenario, option.then and option.then.scenario
    match option.lever:
        case Lever.SLOTS:
            return "No change" if then == now else "Change only the slots" if option.alone.is_in_time else "More slots"
        case Lever.FOR_A_TIME:
            return f"Extra slots for {limited_time(now)} weeks only"
        case Lever.MISSED:
            return f"Cut missed appointments to {percent(changed.no_show, 4)}"
        case Lever.IN_TURN:
            return "Book strictly in turn"
        case Lever.REFERRALS:
            return f"Have {percent(1 - changed.referrals / now.referrals)} fewer referrals"
    return f"Move the date to {due(changed)}"
