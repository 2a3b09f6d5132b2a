"""How a waiting list does, in sentences."""

import math

from ...display.words.amounts import counted, joined, listed, lower, number, percent
from ...model.waiting_list import MAX_WEEKS
from ...scenario import ReferralList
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


def day(scenario: ReferralList, week: float, year: bool = True) -> str:
    """The date on which a week ends, such as 5 Mar 2027."""
    date = scenario.date(week)
    return f"{date.day} {date:%b}" + (f" {date.year}" if year else "")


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


def under(scenario: ReferralList) -> str:
    return f"under {counted(scenario.within, WEEK)}"


def target(scenario: ReferralList) -> str:
    return f"{percent(scenario.share, 4)} {under(scenario)}"


def order(scenario: ReferralList) -> str:
    return ORDERS.get(scenario.in_turn, f"{percent(scenario.in_turn, 4)} in turn")


def slots_text(scenario: ReferralList) -> str:
    first = number(scenario.slots, 4)
    if not scenario.changes_slots:
        return first
    return f"{first} until {day(scenario, scenario.for_weeks or 0)}, then {number(scenario.when_open[-1], 4)}"


def course(now: Answer) -> str:
    """Whether the list grows or shrinks."""
    sizes, date = now.sizes()[: now.scenario.by + 1], due(now.scenario)
    today, then = sizes[0], sizes[-1]
    slight = max(_STEADY * today, 1) * min(now.scenario.by / YEAR, 1)
    if abs(then - today) > slight and heads(then) != heads(today):
        return f"The list {'grows' if then > today else 'shrinks'} from {today:,.0f} to about {heads(then)} by {date}."
    if today - sizes.min() > max(_A_REAL_FALL * today, 1):
        return f"The list falls to about {heads(sizes.min())}, and is back at about {heads(then)} by {date}."
    return f"The list stays at about {heads(then)} until {date}."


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


def verdict(now: Answer) -> str:
    return f"{course(now)} The target of {target(now.scenario)} {standing(now)}."


def today(now: Answer) -> str:
    scenario = now.scenario
    if not scenario.bands:
        return "Or paste your list by weeks waited, for a better forecast of the first months."
    if scenario.bands[-1].end <= scenario.within:
        return f"As these bands were read, nobody has waited {counted(scenario.within, WEEK)}: check the last one."
    return f"Of {scenario.waiting:,.0f} on the list, {share_text(now.shares[0])} have waited {under(scenario)}."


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
        leaving if scenario.leave and scenario.waiting else "",
        _how_long_they_have_waited(scenario),
    ]
    return f"This assumes that {listed(list(filter(None, parts)))}."


def _order_in_full(scenario: ReferralList) -> str:
    if scenario.in_turn in (0, 1):
        return f"Every slot goes to {'whoever has waited longest' if scenario.in_turn else 'anybody on the list'}."
    return (
        f"{percent(scenario.in_turn, 4)} of slots go to whoever has waited longest. The others go to anybody on the "
        "list, as they do for urgent cases and patients' choices."
    )


def assumptions(scenario: ReferralList) -> list[str]:
    growth = f", changing by {percent(scenario.growth, 4)} a year" if scenario.growth else ""
    today = _how_long_they_have_waited(scenario) or "patients are spread evenly within any band of weeks"
    rebooked = "All of them keep" if scenario.rebook == 1 else f"{percent(scenario.rebook, 4)} of them keep"
    missed = f"{percent(scenario.no_show, 4)} of patients miss their slot. {rebooked} their place on the list."
    leaving = f"Each week {percent(scenario.leave, 4)} of the list leave without being seen."
    return [
        f"Referrals come at random, {number(scenario.referrals, 4)} a week on average{growth}. They come in closed "
        "weeks too, and a shorter wait brings no more of them.",
        joined("Each patient needs one slot, and any slot suits any patient.", _order_in_full(scenario)),
        "A referral can have a slot from the week after it comes. A slot with nobody to fill it is lost.",
        missed if scenario.no_show else "Nobody misses their slot.",
        leaving if scenario.leave else "Nobody leaves the list before their slot.",
        f"On {day(scenario, 0)}, {today}.",
        "The target is about those who are still waiting, as health services publish it, and not about those seen.",
    ]


METHOD = (
    "The app follows the list week by week through over a thousand possible futures, and gives their average. The same "
    "list always gives the same figures. They are tested against a separate simulation of single patients, and shares "
    "agree to about half a percentage point, or to two points with under one referral a week."
)
