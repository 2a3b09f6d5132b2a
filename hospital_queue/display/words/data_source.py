"""Which of a clinic's numbers came from a file, and whether the model matched that file."""

from ...scenario import OneStep, Scenario, Service
from ...scenario.check import DIFFERS, MATCHES, DataCheck, gap_matters
from ...scenario.packing import fingerprint
from ...scenario.wording import Noun
from .amounts import counted, duration, joined, listed, lower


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


def about_a_wait(hours: float) -> str:
    """Return it to the minute, since no file bears out more."""
    return duration(minutes, "minute") if (minutes := round(60 * hours)) else "under a minute"


def _your_data(check: DataCheck) -> str:
    if check.dates is None:
        return "your data"
    since, until = (f"{date:%B %Y}" for date in check.dates)
    first = since.removesuffix(until[-5:])
    return f"your {until} data" if since == until else f"your data for {first} to {until}"


def check_sentence(check: DataCheck | None, people: str) -> str:
    """Return the verdict, or nothing if no check was made."""
    if check is None:
        return ""
    where = f" for “{check.step}”" if check.step else ""
    model = "cannot keep up" if check.model is None else f"gives {about_a_wait(check.model)}"
    model += " for those dates" if check.dates else " for that file"
    waits = f"{people} waited {about_a_wait(check.observed)}{where}, and the model {model}"
    if check.verdict == MATCHES:
        is_far = gap_matters(check.observed - (check.model or 0), check.observed)
        return joined(f"Matches {_your_data(check)}: {waits}.", "Chance could explain that gap." * is_far)
    if check.verdict == DIFFERS:
        return f"Your {waits}, so do not rely on this yet."
    return f"Your {waits}. Chance could explain that gap, so it would take more dates to check the model."


def against_the_data(scenario: Scenario) -> str:
    """Return the verdict that a scenario carries, and whether it has been changed since."""
    if not isinstance(scenario, Service | OneStep) or (check := scenario.check) is None:
        return ""
    has_changed = isinstance(scenario, Service) and check.of not in (None, fingerprint(scenario))
    since = f"That check was made before you changed the {scenario.kind.clinic}." * has_changed
    return joined(check_sentence(check, scenario.kind.people.many), since)
