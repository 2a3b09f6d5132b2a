"""What a feature is asked for a report, and what it gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from ...scenario import Scenario
from .sheets import Sheet


@dataclass(frozen=True)
class Context:
    """What a report depends on besides its scenario. With no `levers`, the plan may change the usual things."""

    kept: Sequence[Scenario] = ()
    levers: tuple[str, ...] = ()


@dataclass(frozen=True)
class Section:
    """One answer as `blocks` of the printable page, and as rows of the workbook's `summary` and `sheets` of its own."""

    blocks: Sequence[Markup] = ()
    summary: Sequence[tuple[str, str]] = ()
    sheets: dict[str, Sheet] = field(default_factory=dict)
    notes: Sequence[str] = ()  # on anything that it leaves out
