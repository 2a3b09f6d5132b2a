"""The list of pages, and what draws each for each kind of clinic."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..features.appointments import page as appointments
from ..features.appointments import page_overview as booked_overview
from ..features.day import page as day
from ..features.lab import page as lab
from ..features.lab import page_pooling as plates
from ..features.overview import page as overview
from ..features.paper import page as paper
from ..features.pathway import page as pathway
from ..features.pathway import page_day as pathway_day
from ..features.pooling import page as pooling
from ..features.set_up import page as set_up
from ..features.set_up import page_sidebar as sidebar
from ..features.set_up import page_steps_sidebar as steps_sidebar
from ..features.staffing import page as staffing
from ..features.waiting_list import page as waiting
from ..features.what_if import page as what_if
from ..features.what_if.comparing import page as comparing
from ..features.your_data import page as your_data
from ..scenario import (
    BookedClinic,
    Laboratory,
    OneStep,
    PaperClinic,
    ReferralList,
    Scenario,
    Service,
    SeveralSteps,
    TimedLab,
    Unbooked,
)

ByModel = Mapping[type[Scenario], Callable[[Any], None]]


class Page(NamedTuple):
    """A page is in the menu of the kinds that it is `offered_to`. Its address works for every kind."""

    address: str
    title: str
    show: ByModel
    offered_to: tuple[type[Scenario], ...] = (Scenario,)
    stands_alone: bool = False  # without the sidebar and the buttons for sharing


_INSTEAD: ByModel = {
    BookedClinic: appointments.show_instead, SeveralSteps: pathway.show_instead, TimedLab: lab.show_instead,
    ReferralList: waiting.show_instead,
}  # fmt: skip
_WITHOUT_BOOKINGS = (Unbooked, Service)

PAGES = (
    Page("overview", "Overview", {
        Unbooked: overview.show, BookedClinic: booked_overview.show, SeveralSteps: pathway.show_overview,
        TimedLab: lab.show_overview, ReferralList: waiting.show_overview,
    }),
    Page("what_if", "What if", {
        Unbooked: what_if.show, Service: what_if.show_service, ReferralList: what_if.show_list,
        Scenario: comparing.show,
    }),
    Page("plan", "Plan", {
        **_INSTEAD, Unbooked: staffing.show, SeveralSteps: pathway.show_plan, TimedLab: lab.show_plan,
        ReferralList: waiting.show_plan,
    }, (*_WITHOUT_BOOKINGS, ReferralList)),
    Page("appointments", "Appointments", {
        **_INSTEAD, Unbooked: appointments.show, BookedClinic: appointments.show,
    }, (PaperClinic, BookedClinic)),
    Page("pooling", "Pooling", {
        **_INSTEAD, Unbooked: pooling.show, Laboratory: plates.show_for_a_steady_lab, TimedLab: plates.show,
    }, (PaperClinic, Laboratory, TimedLab)),
    Page("day", "The day", {
        **_INSTEAD, Unbooked: day.show, SeveralSteps: pathway_day.show, TimedLab: lab.show_day,
    }, _WITHOUT_BOOKINGS),
    Page("data", "Your data", {
        Scenario: your_data.show, TimedLab: lab.show_instead,
    }, (OneStep, SeveralSteps, ReferralList)),
    Page("method", "Method", {
        OneStep: paper.show, SeveralSteps: pathway.show_method, TimedLab: lab.show_method,
        ReferralList: waiting.show_method,
    }),
    Page("set_up", "Set up", {Scenario: set_up.show}, offered_to=(), stands_alone=True),
)  # fmt: skip
SIDEBARS: ByModel = {
    OneStep: sidebar.show,
    BookedClinic: sidebar.show_booked,
    Laboratory: sidebar.show_lab,
    SeveralSteps: steps_sidebar.show,
    TimedLab: sidebar.show_timed_lab,
    ReferralList: sidebar.show_list,
}
