"""What a waiting list should do, in sentences."""

from collections.abc import Sequence

from ...display.words.amounts import counted, joined, listed, money, number, percent
from ...display.words.recommending import Advice
from ...scenario import ReferralList
from ...scenario.wording import Noun
from . import words_follow_ups
from .values import Fix, Lever, Option, limited_time
from .words import amount, clinics, day, due, share_text, slot_noun, target, urgent_target
from .words_doubts import DILUTION

_FOLLOW_UP_SLOT, _EXTRA_CLINIC = Noun("follow-up slot", "follow-up slots"), Noun("extra clinic", "extra clinics")
_A_MONTHS = 3  # times the slots. So many referrals may be a month's.
_EACH_ROW = (
    "Each row makes one change, and gives the slots that are then needed to meet the target on its date. Extra slots "
    "and their cost are totals until that row's date, beyond those in the sidebar. The last column is the share that "
    "would be in time if you made the change and added no slots."
)
_ON_TOP = "The totals include follow-up slots. Those that are not in a clinic go on in every week."
METHOD = (
    "The slots to reach the target are the fewest that meet it on its date, on average. Chance can still make you miss "
    "it, so a few more are safer. The slots to stay there are the fewest that both keep up with referrals and hold the "
    "target until five years from now, or for one more year if referrals grow, apart from dips after closed "
    "weeks. If staying takes more, the advice is the one number that does both."
)


def _offer(scenario: ReferralList, slots: float) -> str:
    return f"{'Run' if scenario.clinic_size else 'Offer'} {amount(scenario, slots)}"


def _slots_headline(found: Fix, then: ReferralList) -> str:
    now, change = found.now.scenario, day(then, then.for_weeks or then.by)
    first, later = f"{_offer(then, then.slots)} a week", then.when_open[-1]
    if then.changes_slots and then.slots == now.slots and then.template == now.template:
        return f"Your slots will not hold the target for good. {_offer(then, later)} a week from {change}."
    if found.stay is None:
        return f"{first} until {change}."
    if then.changes_slots:
        then_count = number(later / (then.clinic_size or 1), 4)
        return f"{first} to reach the target by {change}, and then {then_count} a week to stay there."
    if found.now.is_in_time and not found.now.misses_urgent_target and then.template == now.template:
        return f"Your slots will not hold the target for good. {first}."
    return f"{first}, both to reach the target by {change} and to stay there."


def _changes_the_slots(now: ReferralList, then: ReferralList) -> bool:
    return bool((now.when_open != then.when_open).any()) or now.template != then.template


def _template_headline(now: ReferralList, then: ReferralList) -> str:
    if then.template is None or then.template == now.template:
        return ""
    return f"Change each clinic to {words_follow_ups.template_text(then.template)}."


def _follow_ups_headline(now: ReferralList, then: ReferralList) -> str:
    if then.follow_up_slots == now.follow_up_slots:
        return ""
    besides = ", besides those in the clinics" if then.clinic_follow_ups is not None else ""
    give = "Also offer" if _changes_the_slots(now, then) else "Offer"
    return f"{give} {counted(then.follow_up_slots or 0, _FOLLOW_UP_SLOT)} a week{besides}."


def _headline(found: Fix, then: ReferralList) -> str:
    now = found.now.scenario
    slots = _slots_headline(found, then) if _changes_the_slots(now, then) else ""
    return joined(_template_headline(now, then), slots, _follow_ups_headline(now, then))


def _in_slots(found: Fix, then: ReferralList) -> str:
    """Return the slots that are needed, beside those that whole clinics give."""
    if then.template is None or not _changes_the_slots(found.now.scenario, then):
        return ""
    if then.changes_slots and then.slots != found.now.scenario.slots:
        needed, slots = found.reach or 0, then.slots
    else:  # the advice is about the slots that stay
        needed, slots = found.stay or found.reach or 0, then.when_open[-1]
    have = "gives" if slots == then.clinic_size else "give"
    return (
        f"You need {counted(needed, slot_noun(then))} a week, and {clinics(then, slots)} of {then.template.text} "
        f"{have} {number(slots, 4)}."
    )


def _why_follow_ups_need_it(found: Fix, then: ReferralList) -> str:
    now = found.now.scenario
    if then.template != now.template:
        return "Today's template brings more follow-ups than it has room for."
    if _changes_the_slots(now, then) or then.follow_up_slots == now.follow_up_slots:
        return ""
    return f"Your new slots meet the target, but without more for follow-ups {words_follow_ups.overdue(found.now)}."


def _cost(found: Fix) -> str:
    scenario, extra = found.now.scenario, found.extra
    if (cost := extra.cost(scenario)) <= 0:
        return ""
    if round(extra.follow_up_slots) and not scenario.follow_up_price:
        return f", costing {money(cost)} for the new slots alone"
    if round(extra.slots) and not scenario.slot_price:
        return f", costing {money(cost)} for the follow-ups alone"
    return f", costing {money(cost)}"


def _extra(found: Fix, then: ReferralList) -> str:
    now, extra = found.now.scenario, found.extra
    if now.find_slots:
        return ""
    kind = slot_noun(now)
    counts = {Noun(f"extra {kind.one}", f"extra {kind.many}"): extra.slots}
    counts[Noun(f"extra {_FOLLOW_UP_SLOT.one}", f"extra {_FOLLOW_UP_SLOT.many}")] = extra.follow_up_slots
    if now.clinic_size and then.template == now.template and then.follow_up_slots == now.follow_up_slots:
        counts = {_EXTRA_CLINIC: extra.slots / now.clinic_size}
    more = [counted(round(count), noun) for noun, count in counts.items() if round(count) > 0]
    return f"By {due(now)} that is {listed(more)} in all{_cost(found)}." if more else ""


def _how_many_are_a_one_off(found: Fix) -> str:
    extra, one_off = round(found.extra.slots), round(found.one_off_slots)
    if found.stay is None or extra <= 0 or found.now.scenario.find_slots:
        return ""
    if not one_off:
        return "The extra slots are needed for good, to keep up with referrals."
    noun = slot_noun(found.now.scenario).many
    if one_off == extra:
        return f"All the extra {noun} clear the backlog, and are needed only once."
    return f"Of {extra:,} extra {noun}, {one_off:,} clear the backlog, and are needed only once. The rest are for good."


def _could_stop_sooner(found: Fix) -> str:
    then = found.planned.scenario
    if found.now.is_in_time or not (then.clinic_size and then.changes_slots and then.slots > (found.reach or 0)):
        return ""
    return "Whole clinics leave a few slots spare. If the extra ones could stop sooner, Plan says when."


def _urgent_out_of_reach(found: Fix) -> str:
    if found.best_for_urgent is None:
        return ""
    scenario = found.now.scenario
    return (
        f"No number of slots can have {urgent_target(scenario)}. A slot for everybody would give only "
        f"{share_text(found.best_for_urgent)}{_because(scenario)}."
    )


def _caveats(found: Fix) -> str:
    scenario = found.now.scenario
    said = {
        "No number of slots can hold the target after that.": found.stay is None,
        "Check that referrals and slots are both for one week.": scenario.referrals > _A_MONTHS * scenario.slots > 0,
    }
    return joined(*(text for text, applies in said.items() if applies), _urgent_out_of_reach(found))


def _growing(found: Fix) -> str:
    grow = found.now.scenario.growth > 0
    return "Referrals keep growing, so a year after that date you will need more again." if grow else ""


def _because(scenario: ReferralList) -> str:
    causes = ["missed appointments"] if scenario.model.back_on_the_list else []
    causes += ["closed weeks"] if scenario.closed else []
    return f", because of {listed(causes)}" if causes else ""


def _out_of_reach(found: Fix) -> Advice:
    scenario = found.now.scenario
    detail = f"Even a slot for everybody would give only {share_text(found.best_share)}{_because(scenario)}."
    return Advice(f"No number of slots can have {target(scenario)} by {due(scenario)}.", detail)


def _fewer_would_do(found: Fix) -> str:
    scenario = found.now.scenario
    if found.enough is None or (slots := scenario.in_whole_clinics(found.enough)) >= scenario.slots:
        return ""
    return f"{amount(scenario, slots)} a week would be enough to meet it then, and to stay there."


def _as_planned(scenario: ReferralList) -> str:
    """Return the plan, if one number does not say it all."""
    first, then = (amount(scenario, slots) for slots in (scenario.slots, scenario.when_open[-1]))
    later = f" until {day(scenario, scenario.for_weeks or 0)}, and {then} after that" if scenario.changes_slots else ""
    on_top = " on top of the clinics" if scenario.clinic_follow_ups is not None else ""
    follow_ups = f"It includes {counted(scenario.follow_up_slots or 0, _FOLLOW_UP_SLOT)} a week{on_top}."
    if not (later or scenario.follow_up_slots):
        return ""
    return joined(f"The plan is {first} a week{later}.", follow_ups if scenario.follow_up_slots else "")


def recommendation(found: Fix) -> Advice:
    if found.then is None and not found.now.is_in_time:
        return _out_of_reach(found)
    if found.then is None:
        met = f"Your slots meet the target on {due(found.now.scenario)}."
        return Advice(
            met, joined(_as_planned(found.now.scenario), _fewer_would_do(found), _caveats(found), _growing(found))
        )
    then = found.then.scenario
    detail = joined(_why_follow_ups_need_it(found, then), _in_slots(found, then), _extra(found, then), _caveats(found))
    reasons = (
        _how_many_are_a_one_off(found),
        _could_stop_sooner(found),
        words_follow_ups.for_good(found),
        _growing(found),
    )
    return Advice(_headline(found, then), detail, then, tuple(filter(None, reasons)))


def each_row(tried: Sequence[Option]) -> str:
    """Return how to read Plan's table."""
    slots = {one.lever: one.then.scenario.slots for one in tried if one.then}
    is_diluted = Lever.SLOTS in slots and slots.get(Lever.REFERRALS, 0) > slots[Lever.SLOTS]
    has_some_on_top = any(one.then and one.then.scenario.follow_up_slots for one in tried)
    return joined(_EACH_ROW, _ON_TOP if has_some_on_top else "", DILUTION if is_diluted else "")


def change(now: ReferralList, option: Option) -> str:
    changed, then = option.alone.scenario, option.then and option.then.scenario
    match option.lever:
        case Lever.SLOTS:
            return "No change" if then == now else "Change only the slots" if option.alone.is_in_time else "More slots"
        case Lever.FOR_A_TIME:
            return f"Extra slots for {limited_time(now)} weeks only"
        case Lever.DOWN_SOONER if then:
            return f"The same, but step down on {day(then, then.for_weeks or then.by)}"
        case Lever.LONGEST:
            kept = f"{then.kept_for_longest:,} " if then else ""
            return f"Add {kept}slots a week for the longest waiters"
        case Lever.TEMPLATE if changed.template:
            return f"Clinics of {changed.template.text}"
        case Lever.MISSED:
            return f"Cut missed appointments to {percent(changed.no_show, 4)}"
        case Lever.IN_TURN:
            return "Book strictly in turn"
        case Lever.REFERRALS:
            fewer = percent(1 - changed.referrals / now.referrals)
            return f"Have {fewer} fewer {'routine referrals' if now.urgent else 'referrals'}"
    return f"Move the date to {due(changed)}"
