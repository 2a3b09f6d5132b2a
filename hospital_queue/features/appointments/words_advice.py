"""Advice on a diary, as sentences."""

from ...display.words.amounts import counted, duration, joined, listed, said, sentence
from ...display.words.recommending import Advice
from ...model.targets import limits_a_wait
from ...scenario.diaries import booked_counts
from ..pathway.words import about
from .values import CLOSING, BookingOptions, DiaryOption, Staffing
from .words import Quote, closing_time, finish_time, gives, noun_for, team

_BOOK_FEWER = "To do better, book fewer: see “How many can I book?” on Appointments."


def _worse_off(today: DiaryOption, best: DiaryOption, quote: Quote) -> str:
    """The types whose wait a better average would hide."""
    now, unit = today.waits_by_type, today.scenario.unit
    longer = [
        f"“{quote(name)}” ({about(wait, unit, 'about')}, against {about(now[name], unit, 'about')})"
        for name, wait in best.waits_by_type.items()
        if wait > now[name] + today.noticeable
    ]
    return f"But the wait is longer for {listed(longer)}." if longer else ""


def _against_the_targets(best: DiaryOption) -> str:
    if CLOSING in best.misses:
        return f"It still runs too far past closing. {_BOOK_FEWER}"
    if best.misses:
        return "That alone does not meet your wait target."
    return "That meets your targets." if limits_a_wait(best.targets) else ""


def _nothing_better(found: BookingOptions) -> Advice:
    today = found.today
    if CLOSING in today.misses:
        return Advice(
            f"No times were found that fit these appointments in by {closing_time(today.scenario)}.", _BOOK_FEWER
        )
    if found.cut_short:
        return Advice(
            "No times were found that cut the wait by much.", "The search stopped at its limit, so some may exist."
        )
    return Advice(
        "No other times would cut the wait by much without finishing later.", _BOOK_FEWER if today.misses else ""
    )


def booking_advice(found: BookingOptions, quote: Quote = str) -> Advice:
    """The best way to book, if it is worth the change."""
    today, best, words = found.today, found.best, found.today.scenario.words
    if not today.is_worth_changing_to(best):
        return _nothing_better(found)
    now, then = (said("mean_wait", one.result, words) for one in (today, best))
    if CLOSING in today.misses - best.misses:
        finishes = f"finishes at {finish_time(best)}, not {finish_time(today)}"
        headline = f"Rebook the same patients, and the {words.kind.clinic} {finishes}."
        effect = f"The average wait {f'stays at {then}' if now == then else f'goes from {now} to {then}'}."
        worse_off = _worse_off(today, best, quote) if best.result["mean_wait"] <= today.result["mean_wait"] else ""
    else:
        change = f"falls from {now} to {then}" if best.result["mean_wait"] < today.result["mean_wait"] else f"is {then}"
        how = "Change the order and the times" if best.waits_by_type else "Spread the same bookings better"
        headline = f"{how}, and the average wait {change}."
        effect = f"It costs nothing, and the {words.kind.clinic} finishes no later: at {finish_time(best)}."
        worse_off = _worse_off(today, best, quote)
    return Advice(headline, joined(effect, worse_off, _against_the_targets(best)), best.scenario)


def on_simple_rules(found: BookingOptions) -> str:
    """Why none is offered beside the best, if none is."""
    if list(found.suggested) != ["Best"]:
        return ""
    is_one = found.simple.scenario == found.best.scenario
    return "The best is itself a simple rule." if is_one else "No simple rule does much better than today's diary."


def _no_change(found: BookingOptions, staffing: Staffing) -> Advice:
    today, scenario = found.today, found.today.scenario
    stay = f"Stay with {team(scenario)}."
    if today.misses and not found.best.misses:
        return Advice(stay, "Booking better meets your targets without more.")
    if today.misses:
        more = listed([noun_for(scenario, name).many for name in scenario.counts])
        return Advice(f"With today's diary, more {more} would not meet your targets.", "The bookings must change.")
    if not limits_a_wait(today.targets):
        return Advice("Set a wait target to get advice on this.", "")
    fewer = staffing.nearby[0]
    return Advice(stay, "" if fewer.scenario == scenario else f"With {team(fewer.scenario, scenario)}, {gives(fewer)}.")


def stations_advice(found: BookingOptions, staffing: Staffing) -> Advice:
    scenario, advised = found.today.scenario, staffing.advised
    if advised.scenario == scenario:
        return _no_change(found, staffing)
    change = team(advised.scenario, scenario)
    if not found.today.misses:
        return Advice(f"{change} would do.", f"Then {gives(advised)}.", advised.scenario)
    only_stations = advised.scenario.session == scenario.session
    headline = scenario.words.kind.use_stations.format(change) if only_stations else f"work with {change}"
    left = "No number would meet every target, so the bookings must change too." if advised.misses else ""
    return Advice(sentence(headline), joined(f"With today's diary, {gives(advised)}.", left), advised.scenario)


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
        sentence(f"{'at the times below, ' if is_new else ''}{gives(most)}"),
        "No-shows are allowed for." if most.scenario.diary and most.scenario.diary.no_show else "",
    )
    return Advice(
        f"You can book {counted(count, scenario.kind.people)}, {against}.", detail, most.scenario if is_new else None
    )
