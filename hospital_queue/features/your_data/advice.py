"""The clinic that a file describes. Nothing here is cached, because findings belong to one visitor."""

from ...model.clinic import Clinic
from ...records.estimating.findings import Findings
from ...records.estimating.fit import fitted_clinic, usable, without_unseen_extras
from ...scenario import HOURS, OneStep


def clinic(scenario: OneStep, found: Findings) -> Clinic:
    """The scenario's clinic, with whatever the file could tell."""
    start = without_unseen_extras(scenario.clinic, found) if scenario.is_made_up else scenario.clinic
    return fitted_clinic(start, found, HOURS[scenario.unit])


def proposed(scenario: OneStep, found: Findings, fitted: Clinic, fits: bool | None = None) -> OneStep:
    """The scenario with that clinic, and a record of which inputs came from the file."""
    return scenario.from_data(fitted, usable(found, HOURS[scenario.unit]), found.rows_used, found.dates, fits)
