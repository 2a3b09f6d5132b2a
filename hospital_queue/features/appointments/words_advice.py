"""Advice on a diary, as sentences."""

from ...display.words.amounts import counted, duration, joined, listed, said, sentence
from ...display.words.recommending import Advice, check_the_units, close_call
from ...model.targets import limits_a_wait
from ...scenario import OneStep
from ...scenario.booked_steps import times_seen
from ...scenario.diaries import booked_counts, diary_of
from ...scenario.units import from_minutes
from ..service.words import about
from .values import CLOSING, BookingOptions, DiaryOption, Staffing
from .words import Quote, break_sentence, closing_time, finish_time, gives, noun_for, outcome_sentence, team

_STAFFS_TIME = {"overtime": "average overtime", "break_lost": "the break lost"}
_WORTH_A_MENTION = 2  # minutes
_MANY_MORE_DAYS = 0.1  # of all days


def _add_or_book_fewer(scenario: OneStep) -> str:
    more = " or ".join(noun_for(scenario, name).many for name in scenario.counts)
    return f"To do better, add {more}, or book fewer: see “How many can I book?” on Appointments."


def _worse_off(today: DiaryOption, best: DiaryOption, quote: Quote) -> str:
    """Whatever a better average wait would hide."""
    unit, now, then = today.scenario.unit, today.result.values, best.result.values
    if then["mean_wait"] > now["mean_wait"]:
        return ""
    pairs = {
        f"the wait of “{quote(name)}”": (today.waits_by_type[name], wait) for name, wait in best.waits_by_type.items()
    }
    pairs |= {label: (now[name], then[name]) for name, label in _STAFFS_TIME.items() if name in now}
    worse = [
        f"{label} rises from {about(before, unit, 'about')} to {about(after, unit, 'about')}"
        for label, (before, after) in pairs.items()
        if after > before + from_minutes(_WORTH_A_MENTION, unit)
    ]
    if then["p_overtime"] > now["p_overtime"] + _MANY_MORE_DAYS:
        days_now, days_then = (said("p_overtime", one.result, today.scenario.words) for one in (today, best))
        worse.append(f"the days that run over rise from {days_now} to {days_then}")
    return f"But {listed(worse)}." if worse else ""


def _against_the_targets(option: DiaryOption) -> str:
    if option.misses:
        return "That alone does not meet your wait target."
    meets = "That meets your targets." if limits_a_wait(option.targets) else ""
    return close_call(option.judged, option.result) or meets


def _nothing_better(found: BookingOptions) -> Advice:
    if found.cut_short:
        return Advice(
            "No times were found that cut the wait by much.", "The search stopped at its limit, so some may exist."
        )
    detail = _add_or_book_fewer(found.today.scenario) if found.today.misses else ""
    return Advice("No other times would cut the wait by much without finishing later.", detail)


def _does_not_fit(found: BookingOptions) -> Advice:
    today, best = found.today, found.best
    wait = said("mean_wait", best.result, today.scenario.words)
    only = f"Other times would only cut the average wait, to {wait}." if today.is_worth_changing_to(best) else ""
    fit = f"fit these appointments in by {closing_time(today.scenario)}"
    headline = f"With {team(today.scenario)}, no times were found that {fit}."
    overtime = said("overtime", today.result, today.scenario.words)
    allowed = duration(today.targets.max_overtime or 0, today.scenario.unit)
    why = f"Overtime averages {overtime} today, and the limit is {allowed}."
    return Advice(headline, joined(why, only, _add_or_book_fewer(today.scenario)))


def _on_finishing_in_time(today: DiaryOption, best: DiaryOption) -> tuple[str, str]:
    words = today.scenario.words
    now, then = (said("mean_wait", one.result, words) for one in (today, best))
    finishes = f"finishes at {finish_time(best)} on average, not {finish_time(today)}"
    wait = f"stays at {then}" if now == then else f"goes from {now} to {then}"
    return f"Rebook the same patients, and the {words.kind.clinic} {finishes}.", f"The average wait {wait}."


def _on_waiting_less(today: DiaryOption, best: DiaryOption) -> tuple[str, str]:
    words = today.scenario.words
    now, then = (said("mean_wait", one.result, words) for one in (today, best))
    how = "Change the order and the times" if best.waits_by_type else "Spread the same bookings better"
    moves = "falls" if best.result["mean_wait"] < today.result["mean_wait"] else "goes"
    wait = f"stays at {then}" if now == then else f"{moves} from {now} to {then}"
    if best.result["finish"] > today.result["finish"] and finish_time(best) != finish_time(today):
        finishes = f"then finishes later, at {finish_time(best)} and not {finish_time(today)}"
    else:
        finishes = f"finishes no later: at {finish_time(best)}"
    return f"{how}, and the average wait {wait}.", f"On average the {words.kind.clinic} {finishes}."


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
    if CLOSING in today.misses & best.misses:
        return _does_not_fit(found)
    if not today.is_worth_changing_to(best):
        return _nothing_better(found)
    headline, effect = (_on_finishing_in_time if CLOSING in today.misses else _on_waiting_less)(today, best)
    return Advice(headline, joined(effect, _against_the_targets(best), _worse_off(today, best, quote)), best.scenario)


def rebooking_leads(found: BookingOptions, rebook: Advice) -> bool:
    """Whether the advice on booking comes before that on staff. It does if it is enough by itself."""
    return rebook.proposed is not None and not found.best.misses


def on_simple_rules(found: BookingOptions) -> str:
    """Why none is offered beside the best, if none is."""
    if list(found.suggested) != ["Best"]:
        return ""
    is_one = found.simple.scenario == found.best.scenario
    return "The best is itself a simple rule." if is_one else "No simple rule does much better than today's diary."


def _no_change(found: BookingOptions, staffing: Staffing) -> Advice:
    today, scenario = found.today, found.today.scenario
    stay = f"Stay with {team(scenario)}."
    if today.is_far_past_full_load:
        return Advice("Check your units before you add any.", "")
    if today.misses and not found.best.misses:
        return Advice(stay, "Booking better is enough to meet your targets.")
    if today.misses:
        more = listed([noun_for(scenario, name).many for name in scenario.counts])
        return Advice(f"With today's diary, more {more} would not meet your targets.", "The bookings must change.")
    if not limits_a_wait(today.targets):
        return Advice("Set a wait target to get advice on this.", "")
    fewer = staffing.nearby[0]
    return Advice(
        stay,
        ""
        if fewer.scenario == scenario
        else f"With {team(fewer.scenario, scenario)}, today's diary misses your targets: {gives(fewer)}.",
    )


def _have(now: OneStep, then: OneStep) -> str:
    change = team(then, now)
    return now.words.kind.use_stations.format(change) if then.session == now.session else f"work with {change}"


def _staff_and_rebook(scenario: OneStep, rebooked: DiaryOption, as_booked: DiaryOption) -> Advice:
    if as_booked.misses:
        otherwise = "With today's diary, you would miss a target however many you added."
    else:
        otherwise = f"To keep today's diary, you would need {team(as_booked.scenario, scenario)}."
    detail = joined(f"Then {gives(rebooked)}.", _against_the_targets(rebooked), otherwise)
    headline = f"{_have(scenario, rebooked.scenario)}, and rebook the same patients"
    return Advice(sentence(headline), detail, rebooked.scenario)


def stations_advice(found: BookingOptions, staffing: Staffing) -> Advice:
    scenario, advised = found.today.scenario, staffing.advised
    if staffing.rebooked:
        return _staff_and_rebook(scenario, staffing.rebooked, advised)
    if advised.scenario == scenario:
        return _no_change(found, staffing)
    if not found.today.misses:
        return Advice(f"{team(advised.scenario, scenario)} would do.", f"Then {gives(advised)}.", advised.scenario)
    left = "No number would meet every target, so the bookings must change too." if advised.misses else ""
    detail = joined(f"With today's diary, {gives(advised)}.", left)
    return Advice(sentence(_have(scenario, advised.scenario)), detail, advised.scenario)


def capacity_advice(today: DiaryOption, most: DiaryOption | None, quote: Quote = str) -> Advice:
    scenario, booked = today.scenario, today.result["bookings"]
    limit = f"Overtime may average {duration(today.targets.max_overtime or 0, scenario.unit)}."
    if most is None:
        return Advice("Not even one booking meets these limits.", limit)
    count, names = most.result["bookings"], scenario.session.type_names
    against = "as you do today" if count == booked else f"against {booked:,} today"
    each = [f"{part:,} “{quote(name)}”" for name, part in zip(names, booked_counts(most.scenario), strict=False)]
    is_new = most.scenario.diary != scenario.diary
    detail = joined(
        f"That is {listed(each)}." if len(each) > 1 else "",
        outcome_sentence(most),
        break_sentence(most),
        close_call(most.judged, most.result),
    )
    return Advice(
        f"You can book {counted(count, scenario.kind.people)}, {against}.", detail, most.scenario if is_new else None
    )
