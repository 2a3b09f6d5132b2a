"""A service as it is being typed. Reading it back changes nothing but what was retyped."""

from collections import Counter
from dataclasses import MISSING, fields
from typing import Any, Self

from ....model.errors import Refused
from ....model.pathway.definition import WHOLE, PatientType
from ....model.pathway.needs import Team, names_in, teams_in
from ....model.pathway.targets import CEILINGS_ON_A_SHARE, OVERTIME, TIME, Target
from ....scenario import Service
from ....scenario.service.bill import Prices
from ....scenario.service.day_text import hours_in
from ....scenario.service.needs_text import teams_typed
from ....scenario.service.nouns import Nouns, noun
from ....scenario.service.resources import BY_THE_HOUR, Resource
from ....scenario.service.steps import Pools, Speed, StepRow
from ....scenario.service.templates import Template
from ....scenario.units import tidied
from .own_arrivals import AS_THE_OTHERS, as_typed
from .rows import Row
from .week import Week

ByName = dict[str | None, Row]
ON_ARRIVAL, UNCHOSEN = "on arrival", "unchosen"
ROLES = ("staff", "place")
STEP_LINKS = ("only_after", "instead_of", "back_to")
SPEEDS = ("speed", "extra_speed")
_THE_REST, _STAFF = "other", "staff"
_KEPT_AS_THEY_ARE = ("illustrative", "source", "command_unit")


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

    def __init__(self, nouns: Nouns, carries_over: bool, priced_by: str) -> None:
        self.week = Week(carries_over, nouns.demand_per)
        self.nouns, self.prices = Row("nouns", **vars(nouns)), Row("prices", **vars(Prices()))
        self.whole = Row("whole", sorted_at=None, could_open=None, finish=None)
        self.steps: list[Row] = []
        self.types: list[Row] = []
        self.rest = Row("rest", name=_THE_REST, was=None, **AS_THE_OTHERS)  # the type of all who are of no other
        self.targets: list[Row] = []
        self.notes: list[str] = []
        self.kept: dict[str, Any] = {}  # what a service that exists has, and no box shows
        self._priced_by, self._order = priced_by, list[Row]()
        self._dropped: list[Row] = []  # resources that a step has needed, in case they are named again

    # Starting it

    @classmethod
    def from_template(cls, template: Template) -> Self:
        draft = cls(template.nouns, template.carries_over, template.priced_by)
        first = draft.add_step()
        first.name, lead(first).name, first.cv = template.step, template.staff, template.cv
        draft.add_type("urgent", priority=1)
        draft.add_target()
        return draft

    @classmethod
    def of(cls, service: Service) -> Self:
        priced_by = service.resources[0].priced_by if service.resources else BY_THE_HOUR
        draft = cls(service.nouns, service.carries_over, priced_by)
        draft.kept = {name: getattr(service, name) for name in _KEPT_AS_THEY_ARE}
        draft.week.start_from(service.days)
        draft.whole.could_open = service.could_open
        vars(draft.prices).update(vars(service.prices))
        types = draft._take_types(service.types)
        steps = draft._take_steps(service, types)
        draft.whole.sorted_at = steps.get(service.sorted_at) or (ON_ARRIVAL if service.types else None)
        shares = {kind.name: kind.share for kind in service.types}
        for own in service.own_arrivals:
            vars(types[own.type]).update(as_typed(own, service.usual, shares[own.type]))
        if finish := service.finish:
            draft.whole.finish = steps.get(finish.step) or next(row for row in draft._order if row.name == finish.staff)
        draft._take_targets(service.targets, steps, types)
        return draft

    def _take_targets(self, targets: tuple[Target, ...], steps: ByName, types: ByName) -> None:
        for number, target in enumerate(targets):
            row = self.add_target(f"target {number}")
            limit = {
                "most" if target.measure in CEILINGS_ON_A_SHARE else "share": target.share,
                "within": target.within,
            }
            vars(row).update(limit, about=steps.get(target.step) or target.measure, type=types.get(target.type))
            row.of_those_admitted, row.is_new = target.of_those_admitted, False

    def _take_types(self, types: tuple[PatientType, ...]) -> ByName:
        listed = list(types)
        if len(listed) > 1 and not listed[-1].priority:
            self.rest.was = listed.pop()
            self.rest.name = self.rest.was.name
        self.types = [
            Row(f"type {k}", name=one.name, share=one.share, priority=one.priority, **AS_THE_OTHERS)
            for k, one in enumerate(listed)
        ]
        by_name: ByName = {row.name: row for row in (self.rest, *self.types)}
        if not types:
            self.add_type("urgent", priority=1)
        return by_name

    def _take_steps(self, service: Service, types: ByName) -> ByName:
        self._order = [self._new_resource(f"resource {k}", one) for k, one in enumerate(service.resources)]
        resources = {row.name: row for row in self._order}
        steps: ByName = {row.name: self.add_step(id=f"step {k}") for k, row in enumerate(service.steps)}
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

    def _new_resource(self, id: str = "", was: Resource | None = None) -> Row:
        blank = {"name": "", "count": None, "price": 0.0, "priced_by": self._priced_by, "most": None, "breaks": ()}
        return Row(id, was=was, split_from=None, **({name: getattr(was, name) for name in blank} if was else blank))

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
        return [row for row in dict.fromkeys([*self._order, *used]) if row in used and self.resource_name(row)]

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
    def type_names(self) -> dict[Row, str]:
        """Of those that have a share. Any who are left over are a type too."""
        given = [row for row in self.types if row.share is not None]
        names = {row: row.name.strip() or f"type {number}" for number, row in enumerate(given, 1)}
        has_a_rest = names and (self.share_left > WHOLE or self.rest.was)
        return names | ({self.rest: self.rest.name.strip() or _THE_REST} if has_a_rest else {})

    @property
    def needs_to_know_who_goes_first(self) -> bool:
        return len(self.steps) > 1 and any(row.priority and row.share for row in self.types)

    def about(self, target: Row) -> Any:
        """Until one is chosen, it is the start of a clinic's only step, or else being done."""
        is_one_wait = len(self.steps) == 1 and not self.nouns.gives_results
        return (self.steps[0] if is_one_wait else TIME) if target.about == UNCHOSEN else target.about

    def missing_from(self, target: Row) -> str:
        """Return what a target still needs before it counts: its "time", its "share", or nothing."""
        if target.about in CEILINGS_ON_A_SHARE:
            return "share" if target.most is None else ""
        return "time" if target.within is None else "share" if target.share is None else ""

    # Changing it

    def add_step(self, above: Row | None = None, id: str = "") -> Row:
        row = Row(id, **_blank(StepRow) | {"name": "", "cv": None})
        row.staff, row.place = [{self._new_resource(): 1}], [{self._new_resource(): 1}]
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
        self.whole.sorted_at = None if self.whole.sorted_at is step else self.whole.sorted_at
        if self.whole.finish not in (None, *self.steps, *self.workers):
            self.whole.finish = None
            self.notes.append(f"Now that “{name}” has gone, overtime counts until everybody has left.")

    def _remove_targets(self, gone: list[Row], what: str) -> None:
        self.targets = [row for row in self.targets if row not in gone]
        if not all(map(self.missing_from, gone)):
            self.notes.append(f"The target for {what} was removed with it.")

    def add_type(self, name: str = "", priority: float = 0) -> None:
        self.types.append(Row(name=name, share=None, priority=priority, **AS_THE_OTHERS))

    def add_target(self, id: str = "") -> Row:
        blank = {"about": UNCHOSEN, "type": None, "share": Target.share, "within": None, "most": None}
        self.targets.append(Row(id, **blank, of_those_admitted=False, is_new=True))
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
            row = same.get(plain) or (gone.pop(0) if gone else self._new_resource())
            rows[plain] = row if plain in same and not is_just_a_name else self._named(row, name)
        self._dropped = [*(row for row in old if row.name.strip() and row not in rows.values()), *self._dropped]
        setattr(step, role, [Counter(rows[_plain(name)] for name in Counter(team).elements()) for team in teams])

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
            new = self._new_resource()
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
        if row is self.week.whole or row in self.week.days.values():
            self.week.change(row, field, value)
            return
        if (field in ("price", "premium") or row is self.prices) and self.kept.get("illustrative"):
            self._forget_example_prices()
        if row in self.targets:
            row.about = self.about(row)
        if field == "mean_time" and value and row.mean_time and row.longest is not None:
            row.shortest, row.longest = (tidied(end * value / row.mean_time) for end in (row.shortest, row.longest))
        if field == "between" and value.strip():
            hours_in(value)
        if field == "share" and row in self.types and value is None:
            self._check_nothing_needs(row)
        setattr(row, field, value)

    def _check_nothing_needs(self, kind: Row) -> None:
        going = [kind, self.rest] if sum(row.share is not None for row in self.types) == 1 else [kind]
        if only := [step for step in self.steps if step.only_for in going]:
            raise Refused(f"“{self.step_name(only[0])}” is only for one type: change that step first")
        for row in going:
            self._remove_targets([one for one in self.targets if one.type is row], f"“{self.type_names.get(row)}”")
