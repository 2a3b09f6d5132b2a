"""What a step may need: one of some places, and one of some teams."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import Field, Refused
from ..inputs import Input, Named, check_name, quoted

MAX_COUNT, MAX_ALTERNATIVES = 2000, 10
_IN_A_TEAM = Input("How many", "count", "", name="staff", low=1, high=MAX_COUNT)

Team = Mapping[str, int]
"""How many of each resource are needed together. One name alone is a team of one, and so is a place."""

Staff = str | Team | Sequence[str | Team] | None
Place = str | Sequence[str] | None


def _is_a_list(given: object) -> bool:
    return isinstance(given, Sequence) and not isinstance(given, str)


def teams_in(given: Any) -> tuple[Team, ...]:
    """Return the alternatives in some checked `Staff` or `Place`, from the one that is preferred."""
    listed = () if given is None else given if _is_a_list(given) else (given,)
    return tuple(Named({one: 1}) if isinstance(one, str) else one for one in listed)


def _checked_team(given: object) -> str | Team:
    if not isinstance(given, Mapping):
        return check_name(given, "staff")
    team = Named({check_name(name, "staff"): _IN_A_TEAM.check(count) for name, count in given.items()})
    if not team:
        raise Refused(Field("staff"), " has a team with nobody in it")
    if len(team) < len(given):
        raise Refused(Field("staff"), " has the same name twice in a team")
    return team


def _check_length(field: str, given: Sequence[object]) -> None:
    if not 1 <= len(given) <= MAX_ALTERNATIVES:
        raise Refused(Field(field), f" must list from 1 to {MAX_ALTERNATIVES} alternatives; got {len(given):,}")


def _check_none_twice(field: str, listed: Sequence[object]) -> None:
    teams = teams_in(listed)
    if twice := [one for one, team in zip(listed, teams, strict=True) if teams.count(team) > 1]:
        raise Refused(Field(field), f" lists {quoted(twice[0])} twice")


def checked_staff(given: Any) -> Staff:
    """Return it in the shape in which it was given, but so that it can be hashed."""
    if not _is_a_list(given):
        return None if given is None else _checked_team(given)
    _check_length("staff", given)
    _check_none_twice("staff", listed := tuple(map(_checked_team, given)))
    return listed


def checked_place(given: Any) -> Place:
    if not _is_a_list(given):
        return None if given is None else check_name(given, "place")
    _check_length("place", given)
    _check_none_twice("place", listed := tuple(check_name(one, "place") for one in given))
    return listed


def names_in(teams: Sequence[Team]) -> list[str]:
    return list(dict.fromkeys(name for team in teams for name in team))


def simplest(teams: Sequence[Team]) -> Any:
    """Return the shortest `Staff` or `Place` that has these alternatives."""
    each = [next(iter(team)) if [*team.values()] == [1] else Named(team) for team in teams]
    return tuple(each) if len(each) > 1 else next(iter(each), None)


class HasNeeds:
    """Base of the records that describe a step."""

    staff: Staff
    place: Place

    @property
    def needs(self) -> tuple[tuple[Team, ...], tuple[Team, ...]]:
        """The alternatives for its place, and then those for its staff."""
        return teams_in(self.place), self.teams

    @property
    def teams(self) -> tuple[Team, ...]:
        return teams_in(self.staff)

    @property
    def places(self) -> list[str]:
        return names_in(teams_in(self.place))

    @property
    def workers(self) -> list[str]:
        """Every resource that may be among its staff."""
        return names_in(self.teams)

    @property
    def resources(self) -> list[str]:
        """Its workers, and then its places."""
        return [*self.workers, *self.places]

    @property
    def lead(self) -> str | None:
        """The first of its workers, which stands for them where only one can."""
        return next(iter(self.workers), None)
