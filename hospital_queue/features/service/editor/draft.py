"""A service as it is being typed. Reading it back changes nothing but what was retyped."""

from collections import Counter
from dataclasses import MISSING, fields, replace
from typing import Any

from ....model.errors import Refused
from ....model.pathway.definition import WHOLE
from ....model.pathway.needs import Team, names_in
from ....model.pathway.targets import CEILINGS_ON_A_SHARE, LOST, OVERTIME, TIME, TOTAL_WAIT, Target
from ....scenario.service.bill import Prices
from ....scenario.service.bookings import BOOKED, WALKED_IN
from ....scenario.service.day_text import hours_in
from ....scenario.service.needs_text import teams_typed
from ....scenario.service.nouns import Nouns, is_equipment, noun
from ....scenario.service.resources import BY_THE_HOUR, Resource
from ....scenario.service.shifts_text import shifts_in
from ....scenario.service.steps import Pools, Speed, StepRow
from ....scenario.units import tidied
from .bookings import Bookings
from .own_arrivals import AS_THE_OTHERS
from .rows import Row
from .week import Week

ON_ARRIVAL, UNCHOSEN = "on arrival", "unchosen"
ROLES = ("staff", "place")
STEP_LINKS = ("only_after", "instead_of", "back_to")
SPEEDS = ("speed", "extra_speed")
_THE_REST, _STAFF = "other", "staff"


def _blank(record: type) -> dict[str, Any]:
    return {field.name: None if field.default is MISSING else field.default for field in fields(record)}


def _plain(name: str) -> str:
    """“Nurses” and “nurse” are one team."""
    return name.strip() and noun(name.strip().casefold()).one


def rows_in(step: Row, role: str) -> list[Row]:
    """Return the resources that may be a step's staff, or its place. There is always one, if only unnamed."""
    return list(dict.fromkeys(row for team in getattr(step, role) for row in team))


def lead(step: Row, role: str = "staff") -> Row:
    return rows_in(step, role)[0]


class Draft:
    """A step holds the rows of each step or type that it refers to. Its staff and its place are lists of teams of rows.

    A target is `about` a measure, or the step that is to be started. It counts once it has its figure.
    `notes` says what an edit has had to take with it.
    """

    def __init__(self, nouns: Nouns, carries_over: bool, priced_by: str, has_bookings: bool) -> None:
        self.week, self.bookings = Week(carries_over, nouns.demand_per), Bookings(has_bookings)
        self.week.may_be_empty = has_bookings
        self.nouns, self.prices = Row("nouns", **vars(nouns)), Row("prices", **vars(Prices()))
        self.whole = Row("whole", sorted_at=None, could_open=None, finish=None)
        self.steps: list[Row] = []
        self.types: list[Row] = []
        self.rest = Row("rest", name="", was=None, priority=0, **AS_THE_OTHERS)  # the type of all who are of no other
        self.targets: list[Row] = []
        self.notes: list[str] = []
        self.seen_in_a_file: dict[Row, int] = {}  # the fewest that there can be, of resources whose count is empty
        self.kept: dict[str, Any] = {}  # what a service that exists has, and no box shows
        self._priced_by, self.own_resources = priced_by, list[Row]()
        self._dropped: list[Row] = []  # resources that a step has needed, in case they are named again

    def new_resource(self, id: str = "", was: Resource | None = None) -> Row:
        blank: dict[str, Any] = {"name": "", "count": None, "price": 0.0, "priced_by": self._priced_by, "most": None}
        blank |= {"shifts": (), "breaks": (), "closed_at_weekends": 0, "with_patients": 1.0}
        return Row(
            id,
            was=was,
            split_from=None,
            unread=None,
            **({name: getattr(was, name) for name in blank} if was else blank),
        )

    # What it holds

    def step_name(self, step: Row) -> str:
        """A step with no name goes by its number, unless it is the only one."""
        return step.name.strip() or ("visit" if len(self.steps) == 1 else f"step {self.steps.index(step) + 1}")

    def resource_name(self, resource: Row) -> str:
        """Staff need no name if they have a number, or do a new service's only step."""
        step = next((one for one in self.steps if lead(one) is resource), None)
        does_it_all = step and not self.kept and len(self.steps) == 1 and not lead(step, "place").name.strip()
        return resource.name.strip() or (_STAFF if step and (resource.count or does_it_all) else "")

    @property
    def resources(self) -> list[Row]:
        """Those that a step needs, with the service's own first."""
        used = dict.fromkeys(row for step in self.steps for role in ROLES for row in rows_in(step, role))
        return [row for row in dict.fromkeys([*self.own_resources, *used]) if row in used and self.resource_name(row)]

    @property
    def workers(self) -> list[Row]:
        return [row for row in self.resources if any(row in rows_in(step, "staff") for step in self.steps)]

    @property
    def unknown_counts(self) -> list[str]:
        return [self.resource_name(row) for row in self.resources if row.count is None]

    def needing(self, resource: Row) -> list[tuple[Row, str]]:
        """Return each step that may need it, and in which role."""
        return [(step, role) for step in self.steps for role in ROLES if resource in rows_in(step, role)]

    def teams(self, step: Row, role: str) -> list[Team]:
        """Return its alternatives by name."""
        named = [{self.resource_name(row): count for row, count in team.items()} for team in getattr(step, role)]
        return [team for team in named if all(team)]

    @property
    def aims_at_overtime(self) -> bool:
        return any(row.about == OVERTIME for row in self.targets)

    @property
    def share_left(self) -> float:
        return 1 - sum(row.share or 0 for row in self.types)

    @property
    def booked_types(self) -> list[Row]:
        return [row for row in self.types if row.is_booked and self.bookings.whole.is_on]

    @property
    def has_walk_ins(self) -> bool:
        return self.bookings.whole.is_on and self.week.has_arrivals

    @property
    def _booked_are_types(self) -> bool:
        """One type of appointment with no name needs to be a type only if there are others to tell it from."""
        first, *others = self.booked_types
        has_others = self.has_walk_ins or any(row.share is not None for row in self.types) or self._needs(self.rest)
        return bool(
            others or first.name.strip() or ((has_others or self._needs(first)) and not self.bookings.types_by_chance)
        )

    def _needs(self, kind: Row) -> bool:
        return any(step.only_for is kind for step in self.steps) or any(row.type is kind for row in self.targets)

    @property
    def type_names(self) -> dict[Row, str]:
        """Of those that are booked or have a share. Any who are left over are a type too."""
        booked = self.booked_types if self.booked_types and self._booked_are_types else []
        given = [row for row in self.types if row.share is not None or row in booked]
        unnamed = {row: BOOKED if booked == [row] else f"type {number}" for number, row in enumerate(given, 1)}
        names = {row: row.name.strip() or unnamed[row] for row in given}
        some_are_left = self.share_left > WHOLE and (not booked or self.has_walk_ins or self._needs(self.rest))
        rest = self.rest.name.strip() or (WALKED_IN if booked else _THE_REST)
        return names | ({self.rest: rest} if names and (some_are_left or self.rest.was) else {})

    @property
    def what_lays_out_its_diary(self) -> object:
        counts = [(row, row.booked) for row in self.booked_types]
        breaks = [(row, row.breaks) for row in self.resources if row.breaks]
        return self.bookings.pattern.values(), counts, [*self.bookings.lists], self.week.usual.hours, breaks

    def is_a_stay(self, step: Row) -> bool:
        return self.nouns.has_stays and bool(self.teams(step, "place")) and not self.teams(step, "staff")

    def is_an_alternative(self, resource: Row) -> bool:
        return any(len(getattr(step, role)) > 1 for step, role in self.needing(resource))

    @property
    def needs_to_know_who_goes_first(self) -> bool:
        return len(self.steps) > 1 and any(row.priority and row.share for row in self.types)

    def about(self, target: Row) -> Any:
        """Until one is chosen, it is the waits of those with bookings, the start of an only step, or being done.

        With stays it is those who are turned away, if any can be, and otherwise the waits.
        """
        if target.about == UNCHOSEN and self.nouns.has_stays:
            return LOST if any(step.seats is not None for step in self.steps) else TOTAL_WAIT
        if target.about == UNCHOSEN and self.bookings.whole.is_on:
            return TOTAL_WAIT
        is_one_wait = len(self.steps) == 1 and not self.nouns.gives_results
        return (self.steps[0] if is_one_wait else TIME) if target.about == UNCHOSEN else target.about

    def missing_from(self, target: Row) -> str:
        """Return what a target still needs before it counts: its "time", its "share", or nothing."""
        if self.about(target) in CEILINGS_ON_A_SHARE:
            return "share" if target.most is None else ""
        return "time" if target.within is None else "share" if target.share is None else ""

    # Changing it

    def add_step(self, above: Row | None = None, id: str = "") -> Row:
        row = Row(id, **_blank(StepRow) | {"name": "", "cv": None})
        row.staff, row.place = [{self.new_resource(): 1}], [{self.new_resource(): 1}]
        row.times = Row(f"{row.id} times")
        row.speed, row.extra_speed = (Row(f"{row.id} {name}", **_blank(Speed)) for name in SPEEDS)
        row.pools = Row(f"{row.id} pools", **_blank(Pools))
        if len(self.steps) == 1:  # it would otherwise lose the names that it has gone by
            self._keep_its_names(self.steps[0])
        self.steps.insert(self.steps.index(above) if above else len(self.steps), row)
        return row

    def _keep_its_names(self, only: Row) -> None:
        if only.mean_time:
            only.name, lead(only).name = self.step_name(only), self.resource_name(lead(only))

    def move_step(self, step: Row, by: int) -> None:
        moved = [row for row in self.steps if row is not step]
        moved.insert(max(self.steps.index(step) + by, 0), step)
        for row in moved:
            for other in filter(None, (getattr(row, link) for link in STEP_LINKS)):
                if moved.index(other) > moved.index(row):
                    raise Refused(
                        f"“{self.step_name(row)}” refers to “{self.step_name(other)}”, so it must stay below it"
                    )
        self.steps = moved

    def remove_step(self, step: Row) -> None:
        """Whatever hung from it hangs from what it did."""
        name = self.step_name(step)
        self._remove_targets([row for row in self.targets if row.about is step], f"“{name}”")
        self.steps.remove(step)
        for row in self.steps:
            if step in (row.only_after, row.instead_of):
                row.only_after, row.instead_of = step.only_after, step.instead_of
                self.notes.append(f"Who needs “{self.step_name(row)}” no longer depends on “{name}”: check its share.")
            if row.back_to is step:
                row.back_to, row.back_share = None, 0.0
                self.notes.append(f"Nobody goes back from “{self.step_name(row)}” now that “{name}” has gone.")
        if self.is_a_stay(step) and len({lead(row, "place") for row in self.steps if self.is_a_stay(row)}) == 1:
            for row in self.steps:
                row.keeps_place = False  # there is no other ward to wait for
        self.whole.sorted_at = None if self.whole.sorted_at is step else self.whole.sorted_at
        if self.whole.finish not in (None, *self.steps, *self.workers):
            self.whole.finish = None
            self.notes.append(f"Now that “{name}” has gone, overtime counts until everybody has left.")

    def _remove_targets(self, gone: list[Row], what: str) -> None:
        self.targets = [row for row in self.targets if row not in gone]
        if not all(map(self.missing_from, gone)):
            self.notes.append(f"The target for {what} was removed with it.")

    def add_type(self, name: str = "", priority: float = 0, is_booked: bool = False, id: str = "") -> Row:
        """One that `is_booked` has so many `booked` on a usual day, or else fills every slot."""
        self.types.append(
            Row(id, name=name, share=None, priority=priority, is_booked=is_booked, booked=None, **AS_THE_OTHERS)
        )
        return self.types[-1]

    def remove_type(self, kind: Row) -> None:
        self._let_go([kind])
        self.types.remove(kind)
        self.bookings.replace_in_slots(lambda one: None if one.type is kind else one)

    def start_booking(self) -> None:
        if not self.booked_types:
            self.add_type(is_booked=True)
        if not self.aims_at_overtime and not self.week.whole.carries_over:
            self.add_target().about = OVERTIME

    def add_target(self, id: str = "") -> Row:
        blank = {"about": UNCHOSEN, "type": None, "share": Target.share, "within": None, "most": None}
        self.targets.append(Row(id, **blank, of_those_admitted=False, of_those_booked=False, is_new=True))
        return self.targets[-1]

    def keep_unfinished_targets_of(self, other: "Draft") -> None:
        """A service cannot hold them, so they would otherwise go when advice is applied."""
        same = {old: new for old in other.steps for new in self.steps if new.name == other.step_name(old)}
        if len(same) < len(other.steps):
            return  # it may be another service altogether
        same |= {old: new for old, name in other.type_names.items() for new in self.type_names if new.name == name}
        for old in other.targets:
            if old.is_new and old.about != UNCHOSEN and other.missing_from(old):
                links = {"about": same.get(old.about, old.about), "type": same.get(old.type)}
                vars(self.add_target()).update(old.values() | links)

    def name_resources(self, step: Row, role: str, text: str) -> None:
        """Take what was typed for a step's staff or place. Each new name takes over from one that has gone."""
        teams, old = teams_typed(text) or [{"": 1}], rows_in(step, role)
        if role == "place" and any(sum(team.values()) > 1 for team in teams):
            raise Refused("somebody can be in only one place at a time: name one, or several with “or” between them")
        names = {_plain(name): name for name in names_in(teams)}
        is_just_a_name = teams == [{text.strip(): 1}]  # which may then change its spelling
        same = {_plain(row.name): row for row in old if _plain(row.name) in names}
        gone, rows = [row for row in old if row not in same.values()], {}
        for plain, name in names.items():
            row = same.get(plain) or (gone.pop(0) if gone else self.new_resource())
            rows[plain] = row if plain in same and not is_just_a_name else self._named(row, name)
        self._dropped = [*(row for row in old if row.name.strip() and row not in rows.values()), *self._dropped]
        setattr(step, role, [Counter(rows[_plain(name)] for name in Counter(team).elements()) for team in teams])

    def set_shifts(self, resource: Row, text: str) -> None:
        """Its count follows them, and stays if they are taken away. Those with no price are paid by the hour."""
        if rows := shifts_in(text):
            staffed = Resource(name=self.resource_name(resource), shifts=rows)
            if resource.was and resource.was.by_hour:
                resource.was = replace(resource.was, by_hour=None)
                self.notes.append(
                    f"These shifts take the place of your figures by the hour for {noun(staffed.name).many}."
                )
            if staffed.shifts and not (resource.price or is_equipment(staffed.name)):
                resource.priced_by = BY_THE_HOUR
            resource.count, rows = staffed.count, staffed.shifts
        resource.shifts = rows

    def _named(self, old: Row, name: str) -> Row:
        """Return the resource that a step now has. One that no other step needs is renamed, and so keeps its price."""
        is_shared = len(self.needing(old)) > 1
        others = [row for row in (*self.resources, *self._dropped) if row is not old]
        known = next((row for row in others if name and _plain(self.resource_name(row)) == _plain(name)), None)
        if known and (is_shared or known.split_from is not old):
            self._join(old, known, is_shared)
            return known
        if known:  # each step that shared it has now been given the new name
            old.name, old.count = known.name, known.count or old.count
            self._replace(known, old)
        elif (is_shared and _plain(name) != _plain(old.name)) or (old.name.strip() and not name):
            new = self.new_resource()
            new.name, new.split_from = name, old
            return new
        else:
            old.name = name
        return old

    def _join(self, old: Row, team: Row, is_shared: bool) -> None:
        """Two spellings of one name were one team all along."""
        if not is_shared and old.count and _plain(old.name) == _plain(team.name):
            team.count = (team.count or 0) + old.count
        elif team.count is None and not is_shared:
            team.count = old.count

    def _replace(self, old: Row, new: Row) -> None:
        for step, role in self.needing(old):
            teams = [{new if row is old else row: n for row, n in team.items()} for team in getattr(step, role)]
            setattr(step, role, teams)

    def _forget_example_prices(self) -> None:
        """An illustration's other prices go with the first of the user's, so that none is mixed in unseen."""
        for row in self.resources:
            row.price = 0.0
        for step in self.steps:
            step.speed.premium = step.extra_speed.premium = None
        vars(self.prices).update(vars(Prices()))
        self.kept["illustrative"] = False

    def change(self, row: Row, field: str, value: Any) -> None:
        """Set one value, and whatever must follow it."""
        if row is self.week.usual and field == "count" and not value and self.has_walk_ins:
            self._remove_targets([one for one in self.targets if one.type is self.rest], "walk-ins")
        if row is self.week.whole or row in self.week.days.values():
            self.week.change(row, field, value)
            return
        if (field in ("price", "premium") or row is self.prices) and self.kept.get("illustrative"):
            self._forget_example_prices()
        if row in self.targets:
            self._settle_what_it_is_about(row, field)
        if field == "mean_time" and value and row.mean_time and row.longest is not None:
            row.shortest, row.longest = (tidied(end * value / row.mean_time) for end in (row.shortest, row.longest))
        if field == "between" and value.strip():
            hours_in(value)
        if field == "share" and row in self.types and value is None and row not in self.booked_types:
            is_the_last = sum(one.share is not None for one in self.types) == 1 and not self.booked_types
            self._let_go([row, self.rest] if is_the_last else [row])
        if field == "is_on" and not value:
            self._let_go([one for one in self.booked_types if one.share is None])
        setattr(row, field, value)
        self._keep_its_bookings_in_step(row, field)

    def _settle_what_it_is_about(self, target: Row, field: str) -> None:
        """If only one type can be turned away from a stay, a new target on that is for them."""
        at_risk = {step.only_for for step in self.steps if step.seats is not None}
        if target.about == UNCHOSEN and field == "most" and len(at_risk) == 1:
            (target.type,) = at_risk
        target.about = self.about(target)

    def _keep_its_bookings_in_step(self, row: Row, field: str) -> None:
        bookings = self.bookings
        self.week.may_be_empty = bookings.whole.is_on
        if field == "is_on" and row.is_on:
            self.start_booking()
        elif field == "booked" and not bookings.follows_its_pattern:
            bookings.resize(row, row.booked or 0)
        elif row is bookings.pattern:
            bookings.follows_its_pattern = True
            if bookings.fills_every_slot and row.every and len(self.booked_types) == 1:
                self.booked_types[0].booked = None
        bookings.fills_every_slot &= field != "booked"
        bookings.types_by_chance &= not (row is self.rest and field == "priority")

    def _let_go(self, going: list[Row]) -> None:
        """These types are about to go, and their targets go with them."""
        if only := [step for step in self.steps if step.only_for in going]:
            raise Refused(f"“{self.step_name(only[0])}” is only for one type: change that step first")
        for row in going:
            self._remove_targets([one for one in self.targets if one.type is row], f"“{self.type_names.get(row)}”")
