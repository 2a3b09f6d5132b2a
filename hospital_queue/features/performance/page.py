"""The visitor's clinic, measured while a page waits."""

from ...display.widgets import state
from ...display.widgets.elements import working
from ...model.results import Result
from . import advice


def current() -> Result:
    """The visitor's clinic, measured and priced."""
    with working("Working out the clinic"):
        return advice.priced(state.scenario())
