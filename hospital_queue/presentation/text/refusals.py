"""A refusal in a page's words."""

import math

import numpy as np

from ...answers.values import BookedContents, ReportContents
from ...model.errors import Field, Figure, Refused, Row, WayOut
from ...model.inputs import MIN_RATE
from ...scenario import Scenario, Wording
from ...scenario.quantities import QUANTITIES
from .amounts import sentence
from .day_sentences import clock_at


def plain(error: Refused, words: Wording) -> str:
    """Labels in place of field names, numbers without exponents, and no advice about the library."""
    return sentence("".join(_worded(part, words) for part in error.parts))


def in_clock_time(error: Refused, scenario: Scenario) -> Refused:
    """With a period named by when it starts, rather than by its row."""
    length = scenario.periods()["length"].sum()
    return Refused(
        *(
            f"the period from {clock_at(scenario, part.start, length)}" if isinstance(part, Row) else part
            for part in error.parts
        )
    )


def _worded(part: str, words: Wording) -> str:
    if isinstance(part, WayOut):
        return ""
    if isinstance(part, Field) and part in QUANTITIES:
        return f"“{words[part].label}”"
    if isinstance(part, Figure) and math.isfinite(float(part)):
        return _in_full(float(part))
    return part


def _in_full(value: float) -> str:
    if 0 < value <= MIN_RATE:
        return "just above 0"
    return f"{value:,.0f}" if value.is_integer() else np.format_float_positional(value)


def gaps(contents: ReportContents | BookedContents) -> list[str]:
    """What a report leaves out, and why."""
    if isinstance(contents, BookedContents):
        return []
    notes = [f"{gap.part} is left out. {plain(gap.why, contents.scenario.words)}" for gap in contents.left_out]
    if contents.comparison and len(contents.comparison) < contents.scenario_count:
        notes.append(
            f"The comparison shows the first {len(contents.comparison)} of {contents.scenario_count} scenarios."
        )
    return notes
