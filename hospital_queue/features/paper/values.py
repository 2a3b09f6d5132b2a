"""The form that a check against the paper takes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PaperAgreement:
    """One figure of the paper's example, by the paper's own algorithm and by this app's."""

    theirs: float
    ours: float
