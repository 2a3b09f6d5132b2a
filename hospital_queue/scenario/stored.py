"""The kinds that a file or a link can name, and what each opens as."""

from dataclasses import replace
from typing import Any, NamedTuple

from ..model.inputs import one_of
from .definition import Scenario
from .kinds import LAB, WALK_IN, OwnClinic, PaperClinic
from .one_step import OneStep
from .referral_list import ReferralList
from .released.booked import Booked, booked_as_a_service
from .released.definition import Released
from .released.steps import Steps
from .released.timed_lab import Lab
from .service.as_a_clinic import as_a_service
from .service.definition import Service
from .service.nouns import SERVICE_KEY
from .wording import Kind


class StoredKind(NamedTuple):
    """Several kinds may share a `model`, and differ in what they are `called`."""

    model: type[Scenario]
    called: Kind | None = None

    def named(self, scenario: Any) -> Scenario:
        return replace(scenario, called=self.called) if self.called else scenario


_KINDS = {
    **{model.kind.key: StoredKind(model) for model in (PaperClinic, Booked, ReferralList, Steps, Lab)},
    **{kind.key: StoredKind(OwnClinic, kind) for kind in (WALK_IN, LAB)},
    SERVICE_KEY: StoredKind(Service),
}


def stored_kind(key: Any, has_a_session: bool = False) -> StoredKind:
    """A clinic of any kind could be stored with types of appointment, breaks or further steps. It is then booked."""
    one_of("kind", key, _KINDS)
    return _KINDS[Booked.kind.key if has_a_session and issubclass(_KINDS[key].model, OneStep) else key]


def opened(stored: Scenario) -> Scenario:
    """Return it as a service, if it can be one."""
    if isinstance(stored, Released):
        return stored.service
    if isinstance(stored, Booked):
        return booked_as_a_service(stored) or stored
    return (as_a_service(stored) or stored) if isinstance(stored, OwnClinic) else stored
