"""Advice on a diary, as sentences."""

from collections import Counter

from ....display.words.amounts import counted, duration, joined, listed, sentence
from ....display.words.recommending import Advice, check_the_units
from ....display.words.standing import Standing
from ....scenario.diaries import diary_of, overtime_allowed, times_seen
from ....scenario.units import from_minutes
from ..wording import MANY_MORE_DAYS, about, share_text, worst_of
from .columns import bookings
from .values import BookingOptions, DiaryOption
from .words import Quote, break_sentence, closing_time, finish_time, it_finishes, outcome_sentence, time_said

_OTHERS_TIME = {"walk_in_wait": "the wait of walk-ins", "overtime": "average overtime", "break_lost": "the break lost"}
_ADD_OR_BOOK_FEWER = "To do better, have more staff or places, or book fewer: see “How many can I book?”."
_WORTH_A_MENTION = 2  # minutes


def _worse_off(today: DiaryOption, best: DiaryOption, quote: Quote) -> str:
    """Whatever a better average wait would hide."""
    unit, now, then = today.scenario.unit, today.result.values, best.result.values
    if then["mean_wait"] > now["mean_wait"]:
        return ""
    pairs = {
        f"the wait of “{quote(name)}”": (today.waits_by_type[name], wait) for name, wait in best.waits_by_type.items()
    }
    pairs |= {label: (now[name], then[name]) for name, label in _OTHERS_TIME.items() if name in now}
    worse = [
        f"{label} rises from {about(before, unit, 'about')} to {about(after, unit, 'about')}"
        for label, (before, after) in pairs.items()
        if after > before + from_minutes(_WORTH_A_MENTION, unit)
    ]
    if then["p_overtime"] > now["p_overtime"] + MANY_MORE_DAYS:
        days_now, days_then = (share_text(one.result["p_overtime"], "") for one in (today, best))
        worse.append(f"the days that run over rise from {days_now} to {days_then}")
    return f"But {listed(worse)}." if worse else ""


def _close_call(option: DiaryOption) -> str:
    return "It is too close to a target to rely on." if worst_of(option.attained) is Standing.BORDERLINE else ""


def _against_the_targets(option: DiaryOption) -> str:
    if option.misses:
        return "That alone does not meet your targets."
    return _close_call(option) or ("That meets your targets." if option.limits_a_wait else "")


def _nothing_better(found: BookingOptions) -> Advice:
    if found.cut_short:
        return Advice(
            "No times were found that cut the wait by much.", "The search stopped at its limit, so some may exist."
        )
    detail = _ADD_OR_BOOK_FEWER if found.today.misses else ""
    return Advice("No other times would cut the wait by much without finishing later.", detail)


def _does_not_fit(found: BookingOptions) -> Advice:
    today, best = found.today, found.best
    wait = time_said(best, "mean_wait")
    only = f"Other times would only cut the average wait, to {wait}." if today.is_worth_changing_to(best) else ""
    fit = f"fit these appointments in by {closing_time(today.scenario)}"
    headline = f"With today's staff and places, no times were found that {fit}."
    overtime = time_said(today, "overtime")
    allowed = duration(overtime_allowed(today.scenario), today.scenario.unit)
    why = f"Overtime averages {overtime} today, and the limit is {allowed}."
    return Advice(headline, joined(why, only, _ADD_OR_BOOK_FEWER))


def _the_wait(option: DiaryOption) -> str:
    return "the average wait of those booked" if "walk_in_wait" in option.result else "the average wait"


def _on_finishing_in_time(today: DiaryOption, best: DiaryOption, ends: str) -> tuple[str, str]:
    now, then = (time_said(one, "mean_wait") for one in (today, best))
    finishes = f"{ends} at {finish_time(best)} on average, not {finish_time(today)}"
    wait = f"stays at {then}" if now == then else f"goes from {now} to {then}"
    return f"Rebook the same patients, and {finishes}.", sentence(f"{_the_wait(today)} {wait}")


def _on_waiting_less(today: DiaryOption, best: DiaryOption, ends: str) -> tuple[str, str]:
    now, then = (time_said(one, "mean_wait") for one in (today, best))
    how = "Change the order and the times" if best.waits_by_type else "Spread the same bookings better"
    moves = "falls" if best.result["mean_wait"] < today.result["mean_wait"] else "goes"
    wait = f"stays at {then}" if now == then else f"{moves} from {now} to {then}"
    if best.result["finish"] > today.result["finish"] and finish_time(best) != finish_time(today):
        finishes = f"{ends} later, at {finish_time(best)} and not {finish_time(today)}"
    else:
        finishes = f"{ends} no later: at {finish_time(best)}"
    return f"{how}, and {_the_wait(today)} {wait}.", f"On average {finishes}."


def _doubting_the_units(today: DiaryOption) -> Advice:
    scenario = today.scenario
    longest = duration(max(times_seen(scenario).values()), scenario.unit)
    session = duration(diary_of(scenario).closes, scenario.unit)
    booked = counted(today.result["bookings"], scenario.kind.people)
    facts = f"a session of {session} has {booked}, and a visit takes up to {longest} on average"
    return check_the_units(today.sessions_taken, facts, "If the figures are right, book far fewer.")


def booking_advice(found: BookingOptions, quote: Quote = str) -> Advice:
    """The best way to book, if it is worth the change and keeps to closing time."""
    today, best = found.today, found.best
    if today.is_far_past_full_load:
        return _doubting_the_units(today)
    if today.is_late and best.is_late:
        return _does_not_fit(found)
    if not today.is_worth_changing_to(best):
        return _nothing_better(found)
    say = _on_finishing_in_time if today.is_late else _on_waiting_less
    headline, effect = say(today, best, it_finishes(today.scenario, quote))
    return Advice(headline, joined(effect, _against_the_targets(best), _worse_off(today, best, quote)), best.scenario)


def on_simple_rules(found: BookingOptions) -> str:
    """Why none is offered beside the best, if none is."""
    if list(found.suggested) != ["Best"]:
        return ""
    is_one = found.simple.scenario == found.best.scenario
    return "The best is itself a simple rule." if is_one else "No simple rule does much better than today's diary."


def _by_type_and_list(option: DiaryOption, quote: Quote) -> str:
    each = bookings(option)
    by_type, by_list = (Counter(filter(None, each[name])) for name in ("type", "list"))
    types = [f"{by_type[name]:,} “{quote(name)}”" for name in sorted(by_type, key=by_type.__getitem__)]
    lists = [f"{count:,} for {quote(name)}" for name, count in sorted(by_list.items())]
    unlisted = len(each) - by_list.total()
    lists += [f"{unlisted:,} on no list"] if lists and unlisted else []
    return joined(*(f"That is {listed(parts)}." for parts in (types, lists) if len(parts) > 1))


def capacity_advice(today: DiaryOption, most: DiaryOption | None, quote: Quote = str) -> Advice:
    scenario, booked = today.scenario, today.result["bookings"]
    if most is None:
        limit = f"Overtime may average {duration(overtime_allowed(scenario), scenario.unit)}."
        walk_ins = "Walk-ins who come right up to closing can take that much by themselves."
        return Advice(
            "Not even one booking meets your targets.", joined(limit, walk_ins * ("walk_in_wait" in today.result))
        )
    count = most.result["bookings"]
    the_same = "as you do today, but at other times" if today.misses else "as you do today"
    against = the_same if count == booked else f"against {booked:,} today"
    detail = joined(
        _by_type_and_list(most, quote),
        outcome_sentence(most, quote),
        break_sentence(most),
        _close_call(most) if most.limits_a_wait else "You have no target on the wait, so only overtime limits this.",
    )
    is_new = diary_of(most.scenario) != diary_of(scenario)
    return Advice(
        f"You can book {counted(count, scenario.kind.people)}, {against}.", detail, most.scenario if is_new else None
    )
