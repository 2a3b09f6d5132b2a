"""A draft of a service that exists, or of a new one."""

from ....model.pathway.needs import teams_in
from ....model.pathway.targets import CEILINGS_ON_A_SHARE, Target
from ....scenario import Service
from ....scenario.service.hours import ALL_DAY
from ....scenario.service.resources import BY_THE_HOUR
from ....scenario.service.templates import Template
from .draft import ON_ARRIVAL, ROLES, SPEEDS, STEP_LINKS, Draft, lead
from .own_arrivals import as_typed
from .rows import Row
from .week import EVENLY

ByName = dict[str | None, Row]
_KEPT_AS_THEY_ARE = ("illustrative", "source", "check", "command_unit", "mix")


def _take_targets(draft: Draft, targets: tuple[Target, ...], steps: ByName, types: ByName) -> None:
    for number, target in enumerate(targets):
        row = draft.add_target(f"target {number}")
        limit = {
            "most" if target.measure in CEILINGS_ON_A_SHARE else "share": target.share,
            "within": target.within,
        }
        vars(row).update(limit, about=steps.get(target.step) or target.measure, type=types.get(target.type))
        row.of_those_admitted, row.is_new = target.of_those_admitted, False
        row.of_those_booked = target.of_those_booked


def _take_types(draft: Draft, service: Service) -> ByName:
    listed, booked = list(service.types), {who.type for who in service.booked_types} - {None}
    is_booked = {one.name: one.name in booked or bool(booked and not one.share) for one in listed}
    if len(listed) > 1 and not is_booked[listed[-1].name] and (booked or not listed[-1].priority):
        draft.rest.was = listed.pop()
        draft.rest.name, draft.rest.priority = draft.rest.was.name, draft.rest.was.priority
    for k, one in enumerate(listed):
        row = draft.add_type(one.name, one.priority, is_booked[one.name], f"type {k}")
        row.share = one.share or (None if row.is_booked else 0.0)
    by_name: ByName = {row.name: row for row in (draft.rest, *draft.types)}
    if all(row.is_booked for row in draft.types):
        draft.add_type("" if "urgent" in by_name else "urgent", priority=1, id="first type")
    return by_name


def _take_bookings(draft: Draft, service: Service, types: ByName) -> None:
    if not draft.booked_types:
        types = types | {None: draft.add_type(is_booked=True, id="unnamed type")}
    draft.bookings.take(service, types, {row.name: row for row in draft.own_resources})
    draft.bookings.recount(draft.booked_types)
    draft.bookings.laid_out_for = draft.what_lays_out_its_diary


def _take_steps(draft: Draft, service: Service, types: ByName) -> ByName:
    draft.own_resources = [draft.new_resource(f"resource {k}", one) for k, one in enumerate(service.resources)]
    resources = {row.name: row for row in draft.own_resources}
    steps: ByName = {row.name: draft.add_step(id=f"step {k}") for k, row in enumerate(service.steps)}
    for stored in service.steps:
        row, given = steps[stored.name], dict(vars(stored))
        for name in (*SPEEDS, "pools"):
            vars(getattr(row, name)).update(vars(part) if (part := given.pop(name)) else {})
        vars(row.times).update({types[name].id: time for name, time in given.pop("times").items()})
        given |= {link: steps.get(given[link]) for link in STEP_LINKS} | {"only_for": types.get(given["only_for"])}
        for role in ROLES:
            teams = [{resources[name]: count for name, count in team.items()} for team in teams_in(given[role])]
            given[role] = teams or getattr(row, role)
        vars(row).update(given)
    return steps


def draft_of(service: Service) -> Draft:
    priced_by = service.resources[0].priced_by if service.resources else BY_THE_HOUR
    draft = Draft(service.nouns, service.carries_over, priced_by, service.has_bookings)
    draft.kept = {name: getattr(service, name) for name in _KEPT_AS_THEY_ARE}
    draft.week.start_from(service.days)
    draft.whole.could_open = service.could_open
    vars(draft.bookings.whole).update(vars(service.attendance))
    vars(draft.prices).update(vars(service.prices))
    types = _take_types(draft, service)
    steps = _take_steps(draft, service, types)
    draft.whole.sorted_at = steps.get(service.sorted_at) or (ON_ARRIVAL if service.types else None)
    shares = {kind.name: kind.share for kind in service.types}
    for own in service.own_arrivals:
        vars(types[own.type]).update(as_typed(own, service.usual, shares[own.type]))
    if finish := service.finish:
        draft.whole.finish = steps.get(finish.step) or next(
            row for row in draft.own_resources if row.name == finish.staff
        )
    _take_targets(draft, service.targets, steps, types)
    if service.has_bookings:
        _take_bookings(draft, service, types)
    return draft


def new_draft(template: Template) -> Draft:
    draft = Draft(template.nouns, template.carries_over, template.priced_by, template.has_bookings)
    first = draft.add_step()
    first.name, lead(first).name, first.cv = template.step, template.staff, template.cv
    lead(first, "place").name, first.seats = template.place, template.seats
    if template.nouns.has_stays:
        draft.week.usual.hours, draft.week.usual.way = str(ALL_DAY), EVENLY
    draft.add_type("urgent", priority=1)
    draft.add_target()
    if template.has_bookings:
        draft.start_booking()
    return draft
