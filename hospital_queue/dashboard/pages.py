"""The list of pages, and what draws each for each kind of scenario."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from ..features.day import page as day
from ..features.overview import page as overview
from ..features.paper import page as paper
from ..features.pooling import page as pooling
from ..features.service import page as service
from ..features.service import page_day as service_day
from ..features.service import page_pooling as service_pooling
from ..features.service.appointments import page as appointments
from ..features.set_up import page as set_up
from ..features.set_up import page_sidebar as sidebar
from ..features.staffing import page as staffing
from ..features.waiting_list import page as waiting
from ..features.what_if import page as what_if
from ..features.what_if.comparing import page as comparing
from ..features.your_data import page as your_data
from ..scenario import OneStep, PaperClinic, ReferralList, Scenario, Service, Unbooked
from ..scenario.released.booked import Booked

ByModel = Mapping[type[Scenario], Callable[[Any], None]]
Applies = Callable[[Scenario], bool]


def _for(*models: type[Scenario]) -> Applies:
    return lambda scenario: isinstance(scenario, models)


def _may_pool(scenario: Scenario) -> bool:
    if isinstance(scenario, Service):
        return scenario.run is not None and (scenario.kind.gives_results or scenario.run.pools is not None)
    return isinstance(scenario, Unbooked) and (scenario.kind.technical or scenario.kind.gives_results)


def _may_book(scenario: Scenario) -> bool:
    return scenario.has_appointments if isinstance(scenario, Service) else isinstance(scenario, PaperClinic)


def _has_a_day_to_staff(scenario: Scenario) -> bool:
    return scenario.has_a_day_to_staff if isinstance(scenario, Service) else isinstance(scenario, Unbooked)


class Page(NamedTuple):
    """A page is in the menu of the scenarios that it `applies` to. Its address works for all."""

    address: str
    title: str
    show: ByModel
    applies: Applies = _for(Scenario)
    stands_alone: bool = False  # without the sidebar and the buttons for sharing

    def title_for(self, scenario: Scenario) -> str:
        """The day is The week, when the days differ."""
        if self.address == "day" and isinstance(scenario, Service):
            return f"The {scenario.period}"
        return self.title


_INSTEAD: ByModel = {
    Booked: appointments.show_instead, ReferralList: waiting.show_instead,
}  # fmt: skip

PAGES = (
    Page("overview", "Overview", {
        Unbooked: overview.show, Booked: appointments.show, Service: service.show_overview,
        ReferralList: waiting.show_overview,
    }),
    Page("what_if", "What if", {
        Unbooked: what_if.show, Service: what_if.show_service, ReferralList: what_if.show_list,
        Scenario: comparing.show,
    }),
    Page("plan", "Plan", {
        **_INSTEAD, Unbooked: staffing.show, Service: service.show_plan, ReferralList: waiting.show_plan,
    }, _for(Unbooked, Service, ReferralList)),
    Page("appointments", "Appointments", {
        OneStep: appointments.show, Service: appointments.show_service, ReferralList: waiting.show_instead,
    }, _may_book),
    Page("pooling", "Pooling", {**_INSTEAD, Unbooked: pooling.show, Service: service_pooling.show}, _may_pool),
    Page("day", "The day", {**_INSTEAD, Unbooked: day.show, Service: service_day.show}, _has_a_day_to_staff),
    Page("data", "Your data", {Scenario: your_data.show}),
    Page("method", "Method", {OneStep: paper.show, Service: service.show_method, ReferralList: waiting.show_method}),
    Page("set_up", "Set up", {Scenario: set_up.show}, _for(), stands_alone=True),
)  # fmt: skip

SIDEBARS: ByModel = {
    OneStep: sidebar.show,
    Service: sidebar.show_service,
    ReferralList: sidebar.show_list,
}
