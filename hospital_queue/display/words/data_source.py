"""Which of a clinic's numbers came from a file."""

from ...scenario import OneStep
from ...scenario.wording import Noun
from .amounts import counted, joined, listed, lower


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
