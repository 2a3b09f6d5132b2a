"""The sections of each kind of clinic's report, in order."""

from collections.abc import Callable
from typing import Any

from ..display.documents.section import Context, Section
from ..features.day import section as day
from ..features.overview import section as overview
from ..features.paper import section as paper
from ..features.service import section as service
from ..features.service.appointments import section as appointments
from ..features.set_up import section as set_up
from ..features.staffing import section as staffing
from ..features.staffing.speeds import section as speeds
from ..features.waiting_list import section as waiting_list
from ..features.what_if import section as what_if
from ..features.what_if.comparing import section as comparing
from ..scenario import ReferralList, Scenario, Service, Unbooked
from ..scenario.released.booked import Booked

SECTIONS: dict[type[Scenario], dict[str, Callable[[Any, Context], Section]]] = {
    Unbooked: {
        "The answer": overview.section,
        "The staffing plan": staffing.section,
        "The advice on speeds": speeds.section,
        "The list of inputs": set_up.section,
        "The effect of demand": what_if.section,
        "The comparison": comparing.section,
        "The day": day.section,
        "The list of assumptions": paper.section,
    },
    Booked: {
        "The answer": appointments.section,
        "The list of inputs": set_up.section,
        "The comparison": comparing.section,
        "The list of assumptions": paper.section,
    },
    Service: {
        "The answer": service.answer,
        "The diary": appointments.of_a_service,
        "The plan": service.plan,
        "The day": service.day,
        "The advice on pooling": service.pooling,
        "The comparison": comparing.section,
        "The list of inputs": service.inputs,
    },
    ReferralList: {
        "The answer": waiting_list.answer,
        "The plan": waiting_list.plan,
        "The comparison": comparing.section,
        "The list of inputs": waiting_list.inputs,
    },
}
"""Each goes by the name that a note gives it if it has to be left out. The first cannot be."""
