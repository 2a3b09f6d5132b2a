"""How a waiting list does, in sentences."""

import datetime as dt
import math

from ...display.words.amounts import counted, joined, listed, lower, number, percent
from ...model.list_past import last_year
from ...model.waiting_list import MAX_WEEKS
from ...scenario import ReferralList
from ...scenario.list_text import DAYS_A_WEEK, UNDER, Wait
from ...scenario.referral_list import ORDERS, YEAR
from ...scenario.wording import Noun
from .values import Answer

WEEK = Noun("week", "weeks")
NEARLY_ALL = 0.9
_STEADY = 0.03  # a list that changes by a smaller share of itself in a year
_A_REAL_FALL = 0.2
_FIVE_YEARS = f"{MAX_WEEKS // YEAR} years"
_MOST_CLOSED_NAMED = 4
_HIGHEST_TARGET = 0.999
_HARDLY_ANY = 0.25  # slots, for each routine referral


def date_text(date: dt.date, year: bool = True) -> str:
    return f"{date.day} {date:%b}" + (f" {date.year}" if year else "")


def day(scenario: ReferralList, week: float, year: bool = True) -> str:
    """The date on which a week ends, such as 5 Mar 2027."""
    return date_text(scenario.date(week), year)


def due(scenario: ReferralList) -> str:
    return day(scenario, scenario.by)


def week_text(scenario: ReferralList, week: int) -> str:
    return f"{day(scenario, week - 6 / 7, year=False)} to {day(scenario, week, year=False)}"


def heads(count: float) -> str:
    """A forecast, to three digits."""
    return f"{float(f'{count:.3g}'):,.0f}"


def share_text(share: float) -> str:
    """Rounded down, so that a miss never reads as the target."""
    return percent(share) if share > _HIGHEST_TARGET else f"{number(math.floor(round(1000 * share, 6)) / 10)}%"


def limit(scenario: ReferralList) -> str:
    """Return the target's wait, such as “within 18 weeks”."""
    return scenario.wait.text


def target(scenario: ReferralList) -> str:
    return f"{percent(scenario.share, 4)} {limit(scenario)}"


def urgent_target(scenario: ReferralList) -> str:
    return f"{percent(scenario.urgent_share, 4)} of urgent patients seen within {scenario.urgent_wait.text}"


def _in_whole_weeks(wait: Wait) -> str:
    if wait.days is None or wait.days == wait.weeks * DAYS_A_WEEK:
        return ""
    return f"{wait._replace(rule=None).text} is taken as {counted(wait.weeks, WEEK)}"


def by_weeks_note(scenario: ReferralList) -> str:
    """Return a note for a target in days, if there is one."""
    targets = [scenario.wait, scenario.urgent_wait] if scenario.urgent else [scenario.wait]
    waits = [wait for wait in targets if wait.days]
    rounded = list(filter(None, map(_in_whole_weeks, waits)))
    so = listed(rounded) if rounded else "it cannot see a wait that is a day or two too long"
    return f"The model moves by whole weeks, so {so}." if waits else ""


def order(scenario: ReferralList) -> str:
    return ORDERS.get(scenario.in_turn, f"{percent(scenario.in_turn, 4)} in turn")


def clinics(scenario: ReferralList, slots: float) -> str:
    text = number(slots / (scenario.clinic_size or 1))
    return f"{text} {'clinic' if text == '1' else 'clinics'}"


def slot_noun(scenario: ReferralList) -> Noun:
    """They are called new where follow-ups have others."""
    return Noun("new slot", "new slots") if scenario.follow_ups_have_slots else Noun("slot", "slots")


def amount(scenario: ReferralList, slots: float) -> str:
    return clinics(scenario, slots) if scenario.clinic_size else counted(slots, slot_noun(scenario))


def slots_in_brief(scenario: ReferralList, slots: float) -> str:
    return number(slots, 4) + (f" ({clinics(scenario, slots)})" if scenario.clinic_size else "")


def slots_text(scenario: ReferralList) -> str:
    first, last = (slots_in_brief(scenario, slots) for slots in (scenario.slots, scenario.when_open[-1]))
    return f"{first} until {day(scenario, scenario.for_weeks or 0)}, then {last}" if scenario.changes_slots else first


def _with_its_urgent(now: Answer) -> str:
    today, urgent = now.sizes()[0], now.scenario.model.urgent_today
    return f"{today:,.0f} (with {urgent:,.0f} urgent)" if urgent else f"{today:,.0f}"


def course(now: Answer) -> str:
    """Whether the list grows or shrinks."""
    sizes, date = now.sizes()[: now.scenario.by + 1], due(now.scenario)
    today, then, subject = (
        sizes[0],
        sizes[-1],
        "If you take the advice below, the list" if now.has_found_slots else "The list",
    )
    slight = max(_STEADY * today, 1) * min(now.scenario.by / YEAR, 1)
    if abs(then - today) > slight and heads(then) != heads(today):
        verb = "grows" if then > today else "shrinks"
        return f"{subject} {verb} from {_with_its_urgent(now)} to about {heads(then)} by {date}."
    if today - sizes.min() > max(_A_REAL_FALL * today, 1):
        return f"{subject} falls to about {heads(sizes.min())}, and is back at about {heads(then)} by {date}."
    if heads(then) != heads(today):
        return f"{subject} hardly changes, from {_with_its_urgent(now)} to about {heads(then)} by {date}."
    return f"{subject} stays at about {heads(then)} until {date}."


def _once_met(now: Answer) -> str:
    scenario = now.scenario
    since, lost = now.last_change(scenario.by), now.next_change(scenario.by)
    met = f"is met from {day(scenario, since)}" if since else "is met"
    if now.only_dips:
        return f"{met}, apart from dips after closed weeks"
    if lost is None:
        return met if since else "holds"
    return f"{met} until {day(scenario, lost - 1)}"


def _once_missed(now: Answer) -> str:
    scenario = now.scenario
    since, met = now.last_change(scenario.by), now.next_change(scenario.by)
    if since:
        again = "" if met is None else f", and not met again until {day(scenario, met)}"
        return f"is lost on {day(scenario, since)}{again}"
    return f"is not met in the next {_FIVE_YEARS}" if met is None else f"is not met until {day(scenario, met)}"


def standing(now: Answer) -> str:
    """When the target is met or lost, to follow “the target”."""
    return _once_met(now) if now.is_in_time else _once_missed(now)


def _urgent_standing(now: Answer) -> str:
    if not now.misses_urgent_target:
        return ""
    return f"Only {share_text(now.urgent_share)} of urgent patients are seen within {now.scenario.urgent_wait.text}."


def outlook(now: Answer) -> str:
    """Return what becomes of the list and its target, and of urgent patients and follow-ups if they do badly."""
    follow_ups = "Follow-ups fall behind." if now.follow_ups_fall_behind else ""
    return joined(
        course(now), f"The target of {target(now.scenario)} {standing(now)}.", _urgent_standing(now), follow_ups
    )


def crowded_out(scenario: ReferralList) -> str:
    """Return a warning if those who are seen first leave hardly any slots for routine patients."""
    first = {
        "urgent patients": scenario.urgent,
        "follow-ups": 0 if scenario.follow_ups_have_slots else scenario.model.due_at_first,
    }
    needed = sum(first.values()) / (1 - scenario.model.back_on_the_list)
    left = scenario.slots - needed
    if not scenario.slots or left >= min(_HARDLY_ANY * scenario.referrals, needed):
        return ""
    who, slots = listed([name for name, count in first.items() if count]), counted(scenario.slots, slot_noun(scenario))
    leaves = f"only about {left:,.0f}" if left >= 1 else "none"
    return joined(
        f"{who.capitalize()} are seen first, and need about {heads(needed)} of your {slots} a week."
        if left >= 0
        else f"{who.capitalize()} are seen first, and need about {heads(needed)} slots a week. You have {slots}.",
        f"That leaves {leaves} for {number(scenario.referrals, 4)} routine referrals.",
        "If follow-ups have slots of their own, give those too." if first["follow-ups"] else "",
    )


def today(now: Answer) -> str:
    scenario, size = now.scenario, now.sizes()[0]
    if not scenario.bands:
        return "Or paste your list by weeks waited, for a better forecast of the first months."
    if scenario.bands[-1].end <= scenario.within:
        return f"As these bands were read, nobody has waited {counted(scenario.within, WEEK)}: check the last one."
    verb = "have waited" if scenario.rule == UNDER else "are"
    return f"Of {size:,.0f} on the list, {share_text(now.shares[0])} {verb} {limit(scenario)}."


def wait_text(weeks: float | None) -> str:
    return "years" if weeks is None else counted(round(weeks), WEEK)


def closed_text(scenario: ReferralList) -> str:
    weeks = [week_text(scenario, week) for week in scenario.closed_weeks]
    return listed(weeks, _MOST_CLOSED_NAMED) if weeks else "No week"


def _how_long_they_have_waited(scenario: ReferralList) -> str:
    """Nothing is said of bands that reach past the target."""
    longest = len(scenario.model.by_weeks_waited)
    if not scenario.waiting or (scenario.bands and longest > scenario.within):
        return ""
    return f"everybody now waiting was referred in the last {counted(longest, WEEK)}"


def assumed(scenario: ReferralList) -> str:
    """What the advice rests on that the user may not have said, or may have mistaken."""
    leaving = f"{number(scenario.leave * scenario.waiting, 2)} of today's list leave unseen in a week"
    parts = [
        f"you book {lower(order(scenario))}",
        "" if scenario.closed else "no week is closed",
        "" if scenario.growth else "referrals do not grow",
        "" if last_year(scenario.past) else leaving if scenario.leave else "nobody leaves the list unseen",
        "one week's urgent referrals are waiting too" if scenario.model.urgent_today else "",
        "follow-ups share these slots" if scenario.has_follow_ups and not scenario.follow_ups_have_slots else "",
        "nobody needs a follow-up" if scenario.follow_ups_have_slots and not scenario.has_follow_ups else "",
        _how_long_they_have_waited(scenario),
    ]
    return joined(f"This assumes that {listed(list(filter(None, parts)))}.", by_weeks_note(scenario))


def _order_in_full(scenario: ReferralList) -> str:
    if scenario.in_turn in (0, 1):
        return f"Every slot goes to {'whoever has waited longest' if scenario.in_turn else 'anybody on the list'}."
    return (
        f"{percent(scenario.in_turn, 4)} of slots go to whoever has waited longest. The others go to anybody on the "
        "list, as they do when patients choose their dates."
    )


def _kept_slots(scenario: ReferralList) -> str:
    kept = scenario.kept_for_longest
    return f"Before that, {kept:,} a week are kept for the longest waiters." if kept else ""


def _urgent_in_full(scenario: ReferralList) -> list[str]:
    said = f"{number(scenario.urgent, 4)} urgent referrals a week come on top, and are seen first, in turn."
    return [said] if scenario.urgent else []


def _follow_ups_in_full(scenario: ReferralList) -> list[str]:
    where = (
        "have their own slots, which new patients cannot use"
        if scenario.follow_ups_have_slots
        else "share the slots, after urgent patients and before routine ones"
    )
    said = (
        f"A new patient has {number(scenario.follow_ups, 4)} follow-ups on average, each due "
        f"{counted(scenario.follow_up_after, WEEK)} after the appointment before it. Until then, "
        f"{number(scenario.model.due_at_first, 4)} a week fall due. They {where}, and are not counted on the list."
    )
    return [said] if scenario.has_follow_ups else []


def assumptions(scenario: ReferralList) -> list[str]:
    growth = f", changing by {percent(scenario.growth, 4)} a year" if scenario.growth else ""
    today = _how_long_they_have_waited(scenario) or "patients are spread evenly within any band of weeks"
    rebooked = "All of them keep" if scenario.rebook == 1 else f"{percent(scenario.rebook, 4)} of them keep"
    missed = f"{percent(scenario.no_show, 4)} of patients miss their slot. {rebooked} their place on the list."
    leaving = f"Each week {percent(scenario.leave, 4)} of the list leave without being seen."
    return [
        f"Referrals come at random, {number(scenario.referrals, 4)} a week on average{growth}. They come in closed "
        "weeks too, and a shorter wait brings no more of them.",
        *_urgent_in_full(scenario),
        joined("Any slot suits any patient on the list.", _order_in_full(scenario), _kept_slots(scenario)),
        *_follow_ups_in_full(scenario),
        "A referral can have a slot from the week after it comes. A slot with nobody to fill it is lost.",
        missed if scenario.no_show else "Nobody misses their slot.",
        leaving if scenario.leave else "Nobody leaves the list before their slot.",
        f"On {day(scenario, 0)}, {today}.",
        joined(
            "The target is about those who are still waiting, as health services publish it, and not about those seen.",
            by_weeks_note(scenario),
        ),
    ]


METHOD = (
    "The app follows the list week by week through over a thousand possible futures, and gives their average. The same "
    "list always gives the same figures. They are tested against a separate simulation of single patients, and shares "
    "agree to about half a percentage point, or to two points with under one referral a week."
)
