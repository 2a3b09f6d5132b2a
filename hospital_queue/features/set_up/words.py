"""What is said of a service that was set up without some of its counts."""

from collections.abc import Sequence

from ...display.words.amounts import listed
from ...scenario.service.nouns import is_somebody
from ..service.values import Answer
from ..service.wording import so_many


def counts_found(found: Answer, names: Sequence[str]) -> str:
    """One who can be stood in for may not be needed at all, but the search never tries none."""
    service = found.scenario
    counts = listed([so_many(service, name, service.counts[name]) for name in names])
    if all(service.counts[name] == 1 and service.pathway.stand_ins(name) for name in names):
        return "" if all(map(is_somebody, names)) else f"You gave no number, so this shows {counts}."
    if not service.targets:
        return f"This shows {counts}, the fewest that might keep up. A target may need more."
    if not found.meets_targets:
        return f"No numbers were found that meet your targets. This shows {counts}."
    return f"You need {counts} to meet your targets. The figures below are for that."
