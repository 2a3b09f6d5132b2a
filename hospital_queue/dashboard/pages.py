"""The list of pages, and what draws each for each kind of clinic."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..features.appointments import page as appointments
from ..features.appointments import page_overview as booked_overview
from ..features.day import page as day
from ..features.overview import page as overview
from ..features.paper import page as paper
from ..features.pooling import page as pooling
from ..features.set_up import page as set_up
from ..features.set_up import page_sidebar as sidebar
from ..features.staffing import page as staffing
from ..features.what_if import page as what_if
from ..features.what_if.comparing import page as comparing
from ..features.your_data import page as your_data
from ..scenario import BookedClinic, Laboratory, OneStep, PaperClinic, Scenario, Unbooked

ByModel = Mapping[type[Scenario], Callable[[Any], None]]


class Page(NamedTuple):
    """A page is in the menu of the kinds that it is `offered_to`. Its address works for every kind."""

    address: str
    title: str
    show: ByModel
    offered_to: tuple[type[Scenario], ...] = (Scenario,)
    stands_alone: bool = False  # without the sidebar and the buttons for sharing


_UNLESS_BOOKED: ByModel = {BookedClinic: appointments.show_instead}

PAGES = (
    Page("overview", "Overview", {Unbooked: overview.show, BookedClinic: booked_overview.show}),
    Page("what_if", "What if", {Unbooked: what_if.show, Scenario: comparing.show}),
    Page("plan", "Plan", {Unbooked: staffing.show, **_UNLESS_BOOKED}, (Unbooked,)),
    Page("appointments", "Appointments", {OneStep: appointments.show}, (PaperClinic, BookedClinic)),
    Page("pooling", "Pooling", {Unbooked: pooling.show, **_UNLESS_BOOKED}, (PaperClinic, Laboratory)),
    Page("day", "The day", {Unbooked: day.show, **_UNLESS_BOOKED}, (Unbooked,)),
    Page("data", "Your data", {OneStep: your_data.show}),
    Page("method", "Method", {OneStep: paper.show}),
    Page("set_up", "Set up", {Scenario: set_up.show}, offered_to=(), stands_alone=True),
)
SIDEBARS: ByModel = {OneStep: sidebar.show, Laboratory: sidebar.show_lab}
