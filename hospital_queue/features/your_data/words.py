"""What a file gave, as sentences."""

from collections.abc import Iterable

from ...display.words.amounts import counted, duration, joined, listed, lower, number
from ...records.estimating.findings import FITTED, PATTERN, Findings, UsualBook
from ...records.estimating.reading import Reading
from ...records.reading.roles import LAYOUTS, ROLES
from ...scenario import OneStep, Unbooked, Wording
from ...scenario.units import clock_text
from ...scenario.wording import Noun
from .fit_check import WaitCheck

_MOST_NAMED = 12
_NEEDED_FOR_A_WAIT = ("arrival_rate", "primary_rate", "servers")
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
    return f"{text} “Use these” makes it your diary, and the clinic a booked one."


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


def findings_sentence(findings: Findings, synthetic: bool) -> str:
    """How many inputs a file gave."""
    source = "This made-up log" if synthetic else "Your file"
    also = ", and the share who do not attend" if findings.no_show else ""
    return f"{source} gives {len(findings.estimates)} of the {len(FITTED)} main numbers{also}."


def reading_sentence(reading: Reading, names: Iterable[str]) -> str:
    """Which column, or activity, was taken for what; and which of the columns with these `names` were not used."""
    taken = [*reading.columns.items(), *(("count", name) for name in reading.counts), *reading.activities.items()]
    pairs = ", ".join(f"“{name}” as {lower(ROLES[role])}" for role, name in taken)
    text = f"Read as {lower(LAYOUTS[reading.layout].label)}" + (f", with {pairs}." if pairs else ".")
    unused = [f"“{name}”" for name in names if name not in reading.used]
    return f"{text} Not used: {listed(unused, _MOST_NAMED)}." if unused else text


def synthetic_warning(scenario: OneStep) -> str:
    """Empty unless some inputs are still those of the made-up log."""
    source = scenario.source
    if source and source.synthetic and source.unchanged(scenario.clinic):
        return scenario.words.filled(
            "These numbers come from the synthetic example log, and describe no real {clinic}."
        )
    return ""


def source_sentence(scenario: OneStep) -> str:
    """Which inputs came from data, from how much, and whether the model fitted it; empty if none did."""
    source = scenario.source
    if source is None:
        return ""
    kept = source.unchanged(scenario.clinic)
    from_data, changed = (
        [lower(scenario.words[name].label) for name in source.inputs if (name in kept) == wanted]
        for wanted in (True, False)
    )
    dates = counted(source.dates, Noun("date", "dates")) if source.dates else "no dates"
    fit = {
        True: "The model fitted the waits in the file.",
        False: "The model did not fit the waits in the file well.",
        None: "The model was not checked against observed waits.",
    }
    file = "the synthetic log" if source.synthetic else "a file"
    return joined(
        f"From {file} of {source.rows:,} rows with {dates}: {listed(from_data or ['no input any longer'])}.",
        f"Estimated from it, but changed since: {listed(changed)}." if changed else "",
        "The other inputs are not from data.",
        fit[source.fits],
    )


def _not_found(findings: Findings, words: Wording) -> list[str]:
    return [lower(words[name].label) for name in _NEEDED_FOR_A_WAIT if name not in findings.estimates]


def still_needed(findings: Findings, words: Wording) -> str:
    """Why no wait is predicted for an example's clinic; empty if one can be."""
    missing = _not_found(findings, words)
    if not missing:
        return ""
    return (
        f"No wait is predicted, because the file does not give the {listed(missing)}, and the sidebar has only an "
        "example's. After “Use these”, enter your own there."
    )


def applying_note(scenario: OneStep, proposed: OneStep, findings: Findings) -> str:
    """What “Use these” does, beyond copying the table."""
    found, old, new, words = findings.estimates, scenario.clinic, proposed.clinic, scenario.words
    missing = _not_found(findings, words)
    notes = {
        "Your types, breaks and further steps will go: the file tells of one kind of visit.": scenario.session
        != proposed.session,
        f"The {listed(missing or [''])} will stay as in the sidebar: check there.": bool(missing),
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
    why = "Rushes, breaks, opening with no queue and batches that wait to fill can all cause this: try The day."
    return f"**The model does not fit well.** {text} {seen} {why}"
