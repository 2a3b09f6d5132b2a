"""What is said of a service that was set up without some of its counts."""

from collections.abc import Sequence

from ...display.words.amounts import counted, listed
from ..service.values import Answer
from ..service.wording import resource_noun


def counts_found(found: Answer, names: Sequence[str]) -> str:
    counts = listed([counted(found.scenario.counts[name], resource_noun(found.scenario, name)) for name in names])
    if not found.scenario.targets:
        return f"This shows {counts}, the fewest that might keep up. A target may need more."
    if not found.meets_targets:
        return f"No numbers were found that meet your targets. This shows {counts}."
    return f"You need {counts} to meet your targets. The figures below are for that."
