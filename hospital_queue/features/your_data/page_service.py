"""What a file says of a service, and whether the model then gives the file's waits."""

from dataclasses import replace

import streamlit as st

from ...display.widgets import elements
from ...display.widgets.escaping import literal
from ...display.words.amounts import joined
from ...display.words.data_source import check_sentence
from ...display.words.refusals import plain
from ...model.errors import Refused
from ...records.estimating.findings import Findings
from ...scenario import Scenario, Service
from ...scenario.kinds import LAB, WALK_IN
from ..service.words_facts import week_lines
from ..set_up import page_from_a_file
from . import advice_causes, advice_service, advice_updating, charts, tables, words_check, words_service
from .advice_check import waits_in
from .advice_corrections import corrected
from .page_upload import Places, Upload, in_the_sidebar, leads_to_set_up
from .values import Examined, Missing, Proposal

_FROM_THE_FILE, _AS_IT_IS = "The file's numbers", "My service as it is now"
_KEEPS = "That keeps your targets and prices, and whatever else the file cannot tell. Turn it off for another service."


def _as_found(file: Upload, found: Findings) -> Proposal:
    with elements.working("Working out the week and the shifts"):
        return file.worked_out(advice_service.as_found, found)


def _with_their_own(new: Proposal, found: Findings, now: Scenario, key: str) -> tuple[Proposal, bool]:
    """Return what is proposed, and whether that is the user's own service brought up to date."""
    if (own := advice_updating.could_update(now, new, found)) is None:
        return new, False
    try:
        updated = advice_updating.updated(own, new, found)
    except Refused as error:
        st.caption(literal(f"This file cannot update the service in the sidebar. {plain(error, own.words)}"))
        return new, False
    is_theirs = st.toggle("Use it to update the service in the sidebar", True, f"{key} update", _KEEPS)
    if is_theirs and advice_updating.keeps_its_diary(own, new, found):
        st.caption("The file has no booked times, so your diary and your staff stay as they are.")
    return (updated, True) if is_theirs else (new, False)


def _what_to_check(proposal: Proposal, found: Findings, now: Scenario, key: str) -> Proposal:
    """Somebody who has changed the service since it came from this file may want to check that instead."""
    if not (isinstance(now, Service) and now.check and now.source and now.source.rows == found.rows_used):
        return proposal
    if now.unpriced() == proposal.service.unpriced() or waits_in(now, found) is None:
        return proposal
    chosen = elements.choice("Check", [_FROM_THE_FILE, _AS_IT_IS], f"{key} whose")
    return Proposal(now, Missing()) if chosen == _AS_IT_IS else proposal


def _checked(file: Upload, proposal: Proposal, found: Findings) -> Examined | None:
    if not proposal.is_complete:
        return None
    with elements.working("Checking the model against the file"):
        return file.worked_out(advice_causes.checked, proposal.service, found)


def _with_any_correction(proposal: Proposal, checked: Examined | None, key: str) -> Proposal:
    """Say why the model differs, or return it with the correction, if there is one and the user takes it."""
    if checked is None or checked.cause is None:
        return proposal
    service, correction, why = proposal.service, checked.correction, st.container()
    if correction:
        offer = f"Correct the model: {words_check.change(correction.change, service)}"
        is_taken = st.toggle(literal(offer), key=f"{key} correction")
        st.caption(literal(words_check.on_the_rest(correction, service)))
        if is_taken:
            return proposal._replace(service=corrected(service, correction.change))
    why.markdown(literal(words_check.cause(checked, service)))
    return proposal


def _use(new: Service, missing: Missing, found: Findings, now: Scenario, is_an_update: bool) -> None:
    if any(missing):
        if leads_to_set_up():
            page_from_a_file.with_a_service(new, advice_service.template_of(found), *missing)
        st.caption(literal(words_service.to_be_asked(new, missing, found)))
        return
    is_in_use = isinstance(now, Service) and (new.unpriced(), new.check) == (now.unpriced(), now.check)
    notice = words_service.WHO_GOES_FIRST if new.types and not any(one.priority for one in new.types) else ""
    elements.apply_button(None if is_in_use else new, "estimates", label="Use these", notice=notice)
    if is_in_use:
        in_the_sidebar()
    else:
        st.caption(words_service.AN_UPDATE if is_an_update else "It replaces the service in the sidebar.")


def _waits(checked: Examined) -> None:
    st.subheader("Waits in the file and in the model", anchor=False)
    by_step, by_hour = st.columns([2, 3]) if checked.comparison.by_hour is not None else (st.container(), None)
    with by_step:
        elements.table(tables.waits(checked.comparison), "The waits at each step")
    if by_hour and checked.comparison.by_hour is not None:
        with by_hour:
            elements.chart(charts.waits_by_hour(checked.comparison.by_hour), "waits by hour")


def _what_it_shows(new: Proposal, found: Findings) -> None:
    st.subheader("What the file shows", anchor=False)
    service, missing = new
    days = {} if missing.demand or missing.hours else week_lines(service)
    facts = days or words_service.demand_without_hours(service, found)
    facts |= words_service.who_comes(service, found) | words_service.who_was_on(new, found)
    st.markdown("\n".join(f"- **{literal(label)}:** {literal(text)}" for label, text in facts.items()))
    if found.steps or not missing.times:
        elements.table(tables.steps(advice_service.steps_in(found), with_staff=False), "The steps in the file")
    with st.grid(2, min_column_width=320):
        if found.daily is not None and len(found.daily) > 1:
            elements.chart(charts.demand_by_date(found.daily), "by date")
        if found.profile is not None:
            elements.chart(charts.demand_by_hour(found.profile), "by hour")
    if not found.steps:
        with st.expander("How sure each estimate is"):
            elements.table(
                tables.estimates(found, replace(service.words, kind=LAB if service.kind.gives_results else WALK_IN)),
                "Estimates from the file",
            )


def show(file: Upload, found: Findings, now: Scenario, places: Places) -> None:
    new, key = _as_found(file, found), places.key
    with places.results:
        proposal, is_an_update = _with_their_own(new, found, now, key)
        proposal = _what_to_check(proposal, found, now, key)
        is_an_update |= proposal.service is now
        proposal = _with_any_correction(proposal, _checked(file, proposal, found), key)
        checked = _checked(file, proposal, found)
        check = checked.comparison.check if checked else None
        with st.container(horizontal=True, vertical_alignment="center"):
            service = advice_service.with_its_source(proposal, found, check, file.synthetic)
            _use(service, proposal.missing, found, now, is_an_update)
        if checked:
            _waits(checked)
        _what_it_shows(new, found)
    with places.headline:
        said = check_sentence(check, service.kind.people.many) or words_service.what_it_gives(new, found)
        elements.lead(literal(joined("This log is made up." * file.synthetic, said)))
