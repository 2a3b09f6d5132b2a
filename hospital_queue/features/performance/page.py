"""The visitor's clinic, measured while a page waits."""

from ...display.widgets.elements import working
from ...model.results import Result
from ...scenario import OneStep
from . import advice


def current(scenario: OneStep) -> Result:
    """The visitor's clinic, measured and priced."""
    with working(scenario.words.filled("Working out the {clinic}")):
        return advice.priced(scenario)
