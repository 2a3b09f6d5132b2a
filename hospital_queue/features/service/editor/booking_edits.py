"""The edits to a draft's bookings that reach into its types, staff or steps."""

from collections.abc import Mapping, Sequence

from ....model.errors import Refused
from ....model.pathway.needs import MAX_ALTERNATIVES
from ....scenario.pasted_list import bookings_in
from ....scenario.service.bookings import BOOKED, Booking
from ....scenario.service.nouns import noun
from ....scenario.units import clock_text
from .bookings import Slot
from .draft import Draft
from .reading import read
from .reading_bookings import as_bookings
from .rows import Row

_NO_BOOKINGS = "none"


def split_into_people(draft: Draft, resource: Row) -> list[Row]:
    """Return a row for each of them, in its place at every step. Each keeps its price, and its turn at any break."""
    name, is_one_of_several = draft.resource_name(resource), draft.is_an_alternative(resource)
    if resource.count == 1 or (resource.count is None and is_one_of_several):
        resource.count = 1
        return [resource]
    if resource.count is None:
        raise Refused(f"first say how many {noun(name).many} there are")
    if resource.shifts or (resource.was and resource.was.by_hour):
        raise Refused(f"{noun(name).many} change through the day, so name each one who has a list in the step instead")
    if resource.count >= MAX_ALTERNATIVES or any(
        team.get(resource, 1) > 1 for step in draft.steps for team in step.staff
    ):
        raise Refused(f"lists can be given to at most {MAX_ALTERNATIVES - 1} {noun(name).many}, who each work singly")
    people = [resource, *(draft.new_resource() for _ in range(resource.count - 1))]
    given, shared = resource.values("was", "split_from", "name") | {"count": 1, "most": None}, resource.breaks
    for number, row in enumerate(people):
        breaks = tuple(one.turn_of(number) for one in shared)
        vars(row).update(given, name=f"{noun(name).one} {number + 1}", breaks=breaks)
    for step, role in draft.needing(resource):
        teams = [one for team in getattr(step, role) for one in _for_each(team, resource, people)]
        setattr(step, role, teams)
    return people


def _for_each(team: Mapping[Row, int], resource: Row, people: Sequence[Row]) -> list[dict[Row, int]]:
    instead = people if resource in team else [resource]
    return [{person if row is resource else row: size for row, size in team.items()} for person in instead]


def give_lists_to(draft: Draft, resources: Sequence[Row]) -> None:
    """Those in a typed diary who lose their list see anybody."""
    bookings = draft.bookings
    bookings.lists = [row for one in resources for row in split_into_people(draft, one)]
    if draft.whole.finish in bookings.lists and len(bookings.lists) > len(resources):
        draft.whole.finish = draft.needing(draft.whole.finish)[-1][0]
    bookings.replace_in_slots(lambda one: one if one.sees in bookings.lists else one._replace(sees=None))


def _names(draft: Draft) -> tuple[dict[str, Row], dict[str, Row]]:
    """Return the types of appointment and the resources, by their names."""
    kinds = {draft.type_names.get(row, BOOKED): row for row in draft.booked_types}
    return kinds, {draft.resource_name(row): row for row in draft.resources}


def take_list(draft: Draft, weekday: str | None, text: str) -> None:
    """Take a typed or pasted diary for a usual day, or for one that differs."""
    bookings, (kinds, resources) = draft.bookings, _names(draft)
    booked = [] if text.strip().lower() == _NO_BOOKINGS else bookings_in(text, list(kinds), list(resources))
    slots = [Slot(clock_text(clock), kinds[str(who.type)], resources.get(who.sees or "")) for clock, who in booked]
    if weekday is None:
        if not text.strip():
            raise Refused("the diary is empty: it needs at least one booking")
        bookings.slots, bookings.follows_its_pattern = slots, False
        bookings.lists = [row for row in resources.values() if any(one.sees is row for one in slots)]
        bookings.recount(draft.booked_types)
    elif text.strip():
        bookings.own[weekday] = slots
    else:
        bookings.own.pop(weekday, None)


def _list_text(bookings: Sequence[Booking], with_types: bool) -> str:
    """Return what would be typed for these."""
    each = [" ".join(filter(None, [one.time[:5], one.type if with_types else "", one.sees])) for one in bookings]
    return ("\n" if any(one.sees for one in bookings) else ", ").join(each)


def typed_list(draft: Draft, weekday: str | None) -> str:
    """Return a day's diary as it stands; or nothing, for a pattern that is unfinished or a day that is as usual."""
    bookings, has_several = draft.bookings, len(draft.booked_types) > 1
    if weekday is not None:
        own = _list_text(as_bookings(draft, bookings.own.get(weekday, [])), has_several)
        return own or (_NO_BOOKINGS if weekday in bookings.own else "")
    if not bookings.follows_its_pattern:
        return _list_text(sorted(as_bookings(draft, bookings.slots), key=lambda one: one.time), has_several)
    try:
        return _list_text(read(draft).usual.bookings, has_several)
    except Refused:
        return ""
