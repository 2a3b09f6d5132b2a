"""The forms that the answers about a clinic of several steps take."""

from dataclasses import dataclass

from ...scenario import SeveralSteps
from ..service.values import Answer

StepsAnswer = Answer[SeveralSteps]


@dataclass(frozen=True)
class SuggestedRota:
    resource: str
    answer: StepsAnswer  # with its shifts
    sociable: bool  # no shift starts or ends at night
    cut_short: bool
