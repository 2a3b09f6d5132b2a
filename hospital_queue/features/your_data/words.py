"""What a file gave, as sentences."""

from ...display.words.amounts import duration, joined, listed, lower, number, percent
from ...records.estimating.findings import PATTERN, Findings, ListFound, UsualBook
from ...scenario import OneStep, ReferralList, Unbooked, Wording
from ...scenario.units import clock_text
from .fit_check import WaitCheck

NEEDED_FOR_A_WAIT = ("arrival_rate", "primary_rate", "servers")
TO_SET_UP = "Set up will ask for what the file cannot tell."
LOOKS_BOOKED = (
    "These patients seem to be booked. Treated as random walk-ins, they would be given longer waits than they have: "
    "describe the clinic by its diary instead."
)


def book_sentence(book: UsualBook) -> str:
    """The usual diary of an appointment book."""
    first, last = clock_text(book.clocks[0]), clock_text(book.clocks[-1])
    text = f"This is an appointment book. A usual day has {len(book.clocks):,} bookings, from {first} to {last}."
    if book.lateness is not None:
        habit = f"{duration(abs(book.lateness), 'minute')} {'late' if book.lateness > 0 else 'early'}"
        text += f" Patients are {habit} on average, give or take {duration(book.lateness_sd, 'minute')}."
    return f"{text} “Use these” makes it your diary."


def pattern_sentence(findings: Findings) -> str:
    """How the file's arrivals differ from random ones."""
    size, cv = (findings.pattern.get(name) for name in PATTERN)
    timing = (
        ""
        if cv is None
        else "at even intervals"
        if not cv
        else f"more {'evenly' if cv < 1 else 'unevenly'} than at random (variation {number(cv, 2)})"
    )
    return (
        joined("They arrive", f"in groups of about {number(size)}" if size else "", timing)
        + ", which changes the waits."
    )


def findings_sentence(findings: Findings, synthetic: bool, words: Wording) -> str:
    """Whether a file gave all that it takes to predict a wait."""
    source, missing = "This made-up log" if synthetic else "Your file", _not_found(findings, words)
    if not missing:
        return f"{source} gives all that is needed to predict your waits."
    return f"{source} gives some of your numbers, but not the {listed(missing)}."


def stand_ins_notice(findings: Findings, words: Wording) -> str:
    """For a clinic that was an example until it took a file's numbers. Empty if the file gave enough."""
    if not (missing := _not_found(findings, words)):
        return ""
    taken = "Visits are taken to fill their slots" if findings.book else "The example's numbers stand in"
    return f"Your file does not give the {listed(missing)}. {taken}, so enter your own before you trust any figure."


def demand_sentence(findings: Findings) -> str:
    if not (rate := findings.estimates.get("arrival_rate")):
        return ""
    types = [f"{percent(share)} {name}" for name, share in findings.types.items()]
    return f"{number(rate.value)} patients come an hour{f': {listed(types)}' if types else ''}."


def list_sentence(found: ListFound) -> str:
    parts = [
        f"{number(found.referrals.value)} referrals a week" if found.referrals else "",
        f"{number(found.removals.value)} removals a week" if found.removals else "",
        "" if found.size is None else f"a list of {found.size:,.0f}",
    ]
    return joined(f"Your file gives {listed(list(filter(None, parts)))}.", other_removals(found))


def other_removals(found: ListFound) -> str:
    if found.last_year is None or not round(others := found.last_year.other_removals, 1):
        return ""
    return (
        f"The list's size shows that about {number(others, 2)} more a week leave it, and the forecast allows for them."
    )


def _as_slots(found: ListFound, proposed: ReferralList) -> str:
    if not found.removals:
        return "" if proposed.find_slots else f"You keep your {number(proposed.slots, 4)} slots a week."
    if proposed.used_share == 1:
        return "Removals are taken as slots. If you then give missed appointments, raise the slots to match."
    slots = number(proposed.slots, 4)
    return f"Not every slot takes somebody off the list, so those removals are taken to need {slots} slots a week."


def list_note(found: ListFound, proposed: ReferralList | None, own: ReferralList | None) -> str:
    """What “Use these” does."""
    if proposed is None:
        return TO_SET_UP
    drops_later_slots = own and own.changes_slots and not proposed.changes_slots
    return joined(
        "Your target and other settings stay as they are." if own else "It starts a new list.",
        _as_slots(found, proposed),
        "The file has no date, so the list is taken as today's."
        if found.size is not None and not found.counted
        else "",
        "Those who leave unseen are worked out from the list's size." if found.past and not found.last_year else "",
        "The later change of slots that you had planned is dropped." if drops_later_slots else "",
    )


def _not_found(findings: Findings, words: Wording) -> list[str]:
    return [lower(words[name].label) for name in NEEDED_FOR_A_WAIT if name not in findings.estimates]


def applying_note(scenario: OneStep, proposed: OneStep, findings: Findings) -> str:
    """What “Use these” does, beyond copying the table."""
    found, old, new, words = findings.estimates, scenario.clinic, proposed.clinic, scenario.words
    missing = _not_found(findings, words)
    notes = {
        f"The {listed(missing)} will stay as in the sidebar: check there.": bool(missing),
        f"The file shows no {words.kind.second_test}, so there will be none.": "secondary_share" not in found
        and new.secondary_share < old.secondary_share,
        "The file shows no batches, so there will be none.": "batch_size" not in found
        and new.batch_size < old.batch_size,
        "The observed secondary test share is used rather than the prevalence.": {"secondary_share", "prevalence"}
        <= found.keys(),
        "The prevalence will decide which batches are retested.": "prevalence" in found
        and "secondary_share" not in found,
        "A variation that could be 1 is set to 1.": any(
            name.endswith("_cv") and getattr(new, name) == 1 for name in found
        ),
        f"The room to wait grows to the longest queue seen, {new.window:,}.": new.window > old.window
        and not findings.book,
        f"The file cannot show the room to wait, so it stays at {new.window:,}: check that.": scenario.is_made_up
        and new.window == old.window,
        "The day takes the file's hours and demand.": findings.profile is not None and isinstance(proposed, Unbooked),
        "The example's prices are dropped.": proposed.costs != scenario.costs,
        f"The smallest batch falls to {new.min_batch}.": new.min_batch < old.min_batch,
    }
    return " ".join(note for note, applies in notes.items() if applies)


def fit_sentence(check: WaitCheck, unit: str) -> str:
    """The predicted wait, and whether the file bears it out. In Markdown."""
    predicted, low, high = (duration(wait, unit) for wait in (check.predicted, check.low, check.high))
    verb = "predicts" if check.exact else "estimates by simulation"
    text = (
        f"With these estimates, and the sidebar for the rest, the model {verb} "
        f"an average wait of {predicted}: between {low} and {high}, allowing for their uncertainty."
    )
    if check.observed is None:
        return text
    seen = f"The file shows {duration(check.observed, unit)}."
    if check.fits:
        return f"**The model fits.** {text} {seen}"
    if check.low <= check.observed <= check.high:
        seen += " That average fits, but the mix of short and long waits does not."
    why = "Rushes, breaks, opening with no queue and batches that wait to fill can all cause this: try The day."
    return f"**The model does not fit well.** {text} {seen} {why}"
