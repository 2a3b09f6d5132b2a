"""What a file gave, as sentences."""

from ...model.clinic import Clinic
from ...planning.fit_check import WaitCheck
from ...records.estimating.findings import FITTED, Findings
from ...records.estimating.guess import Reading
from ...records.reading.roles import LAYOUTS, ROLES
from .amounts import duration, lower


def findings_sentence(findings: Findings, synthetic: bool) -> str:
    """How many inputs a file gave."""
    source = "This made-up log" if synthetic else "Your file"
    return f"{source} gives {len(findings.estimates)} of the clinic's {len(FITTED)} numbers."


def reading_sentence(reading: Reading) -> str:
    """Which column, or activity, was taken for what."""
    taken = [*reading.columns.items(), *(("count", name) for name in reading.counts), *reading.activities.items()]
    pairs = ", ".join(f"“{name}” as {lower(ROLES[role])}" for role, name in taken)
    return f"Read as {lower(LAYOUTS[reading.layout].label)}, with {pairs}."


def applying_note(old: Clinic, new: Clinic, findings: Findings) -> str:
    """What “Use these” does, beyond copying the table."""
    found = findings.estimates
    notes = {
        "Inputs that were not found stay as they are.": len(found) < len(FITTED),
        "The observed secondary test share is used rather than the prevalence.": {"secondary_share", "prevalence"}
        <= found.keys(),
        "The prevalence will decide which batches are retested.": "prevalence" in found
        and "secondary_share" not in found,
        "A variation that could be 1 is set to 1.": any(
            name.endswith("_cv") and getattr(new, name) == 1 for name in found
        ),
        f"The booking window grows to the longest queue seen, {new.window:,}.": new.window > old.window,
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
