"""What must hold between the parts of a service, once each has been checked alone."""

from dataclasses import replace
from typing import TYPE_CHECKING

from ...model.errors import Refused
from ...model.inputs import quoted
from ...model.pathway.demand import check_on_duty, check_targets, check_types
from .nouns import noun

if TYPE_CHECKING:
    from .definition import Service


def _check_resources(service: "Service") -> None:
    for name in service.counts:
        if not service.pathway.uses(name).any():
            raise Refused(f"no step needs {quoted(name)}")
        if not service.demand.counts[name].any():
            raise Refused(f"{quoted(name)} is never on while it is open")


def _check_teams(service: "Service") -> None:
    for row in service.steps:
        for name, size in row.teams[0].items() if len(row.teams) == 1 else ():
            if size > (count := service.counts[name]):
                raise Refused(f"“{row.name}” needs {size} {noun(name).many} at once, and you have {count}")
    check_on_duty(service.pathway, service.demand)


def check_that_it_fits_together(service: "Service") -> None:
    if not (service.carries_over or service.never_closes):
        for day in service.days:
            day.check_all_come_while_open()
    pathway, demand = service.pathway, service.demand
    check_types(pathway, replace(demand, rates=demand.all_rates))  # its streams come from the shares
    if service.finish:
        service.finish.check_against(pathway)
    check_targets(pathway, demand, service.targets)
    if sum(bool(row.pools) for row in service.steps) > 1:
        raise Refused("only one step can have pools")
    _check_resources(service)
    _check_teams(service)
