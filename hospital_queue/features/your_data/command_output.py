"""What `fit` does with its findings: check the model against them, and write a scenario file."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ...display.words.amounts import joined
from ...display.words.data_source import check_sentence
from ...model.clinic import DEFAULTS, MAIN_INPUTS
from ...model.errors import Refused
from ...records.estimating.findings import Findings
from ...scenario import PaperClinic, Scenario
from ...scenario.files import write_file
from ...scenario.referral_list import ListSource
from ...scenario.service.hours import MINUTES_AN_HOUR
from . import advice, advice_causes, advice_list, advice_service, words_check, words_service
from .advice_corrections import corrected
from .values import Change, Examined, Proposal
from .words import stand_ins_notice


class Fitted(NamedTuple):
    """A file's service, and how it was `checked`. What is `said` of that has any cause and correction."""

    proposal: Proposal
    checked: Examined | None = None
    said: str = ""


def _explained(checked: Examined, proposal: Proposal) -> str:
    service, correction = proposal.service, checked.correction
    return joined(
        check_sentence(checked.comparison.check, service.kind.people.many),
        words_check.cause(checked, service),
        f"Give --correct to allow that {words_check.change(correction.change, service)}." if correction else "",
        words_check.on_the_rest(correction, service) if correction else "",
    )


def fitted(found: Findings, with_its_correction: bool) -> Fitted | None:
    """Return None if the file is of a list, or of patients whom only a `Clinic` can describe."""
    if found.waiting_list or advice.needs_a_clinic(found):
        return None
    proposal = advice_service.as_found(found)
    found.notes += [f"{staff}: {text}" for staff, text in words_service.who_was_on(proposal, found).items()]
    if not proposal.is_complete or (checked := advice_causes.checked(proposal.service, found)) is None:
        return Fitted(proposal)
    if with_its_correction and (correction := checked.correction):
        proposal = proposal._replace(service=corrected(proposal.service, correction.change))
        checked = advice_causes.checked(proposal.service, found) or checked
        said = f"That is with the correction: {words_check.change(correction.change, proposal.service)}."
        return Fitted(proposal, checked._replace(correction=correction), joined(_explained(checked, proposal), said))
    return Fitted(proposal, checked, _explained(checked, proposal))


def check_figures(one: Fitted | None) -> dict[str, Any] | None:
    if one is None or (checked := one.checked) is None:
        return None

    def waits(observed: float, model: float | None) -> dict[str, float | None]:
        return {"observed_minutes": MINUTES_AN_HOUR * observed, "model_minutes": model and MINUTES_AN_HOUR * model}

    (check, steps, _), change = checked.comparison, checked.correction.change if checked.correction else Change()
    return {
        "verdict": check.verdict,
        "text": one.said,
        "step": check.step,
        **waits(check.observed, check.model),
        "steps": [{"name": name, **waits(step.observed, step.model)} for name, step in steps.items()],
        "with_patients": dict(change.with_patients) or None,
        "delay_minutes": {step: MINUTES_AN_HOUR * hours for step, hours in change.delays.items()} or None,
    }


def _as_a_clinic(found: Findings, path: str) -> Scenario:
    """Return the paper's clinic with whatever the file could tell, and note which values are still the paper's."""
    example = PaperClinic()
    scenario = advice.proposed(example, found, advice.clinic(example, found))
    scenario = advice.from_book(scenario, found.book) if found.book else scenario
    unchanged = (name for name in MAIN_INPUTS if getattr(scenario.clinic, name) == DEFAULTS[name])
    defaults = [name for name in unchanged if name not in found.estimates]
    found.notes.append(f"In {path}, these are the paper's values, not yours: {', '.join(defaults)}.")
    if found.book and (notice := stand_ins_notice(found, scenario.words)):
        found.notes.append(notice)
    return scenario


def _as_a_service(one: Fitted, found: Findings, path: str) -> Scenario | None:
    """Return None if too much is missing. Only a clinic can let a prevalence decide which batches are retested."""
    missing, has_its_own_shape = one.proposal.missing, bool(found.steps or found.has_stays)
    is_pooled = (
        "prevalence" in found.estimates and "secondary_share" not in found.estimates and one.proposal.service.run
    )
    if missing.demand or missing.times or is_pooled or (any(missing) and not has_its_own_shape):
        return None
    if any(missing):
        found.warnings.append(words_service.only_holding_places(one.proposal, path))
    return advice_service.with_its_source(one.proposal, found, one.checked.comparison.check if one.checked else None)


def write_scenario(one: Fitted | None, found: Findings, source: ListSource, path: str) -> None:
    scenario = _as_a_service(one, found, path) if one else None
    if found.waiting_list and (scenario := advice_list.proposed(None, found.waiting_list, source)):
        found.notes.append(f"In {path}, the removals are the slots, and the target is not yours.")
    if scenario is None and not found.estimates:
        raise Refused("the file does not tell enough for --output: a waiting list needs its referrals and removals too")
    Path(path).write_text(write_file(replace(scenario or _as_a_clinic(found, path), name="Fitted clinic")), "utf-8")
