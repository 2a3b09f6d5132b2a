"""Who does each step of a log, and how many of them there are."""

import re

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from ...reading.times import DAY
from ...reading.vocabulary import concepts, says_only
from .. import relations
from ..findings import Team

_OFTEN = 0.1
_SHARED = 0.3  # of their work, that two steps must have had from the same hands
_NUMBERED = re.compile(r"([^\W\d_]\D{2,60}?)([\W_]?)1")
_WAITED, _HARDLY_ANY = 60, 0.02  # seconds, and a share of patients


def _in_two_places(named: pd.DataFrame) -> pd.Index:
    """The steps whose names are often at another at the same time, as when each team numbers its own from 1."""
    rows = named.sort_values(["staff", "start"], kind="stable")
    before = rows.shift()
    clash = (
        (rows["staff"] == before["staff"])
        & (rows["step"] != before["step"])
        & (rows["start"] < before["end"] - _WAITED)
    )
    shares = clash.groupby(rows["step"]).mean()
    return shares.index[shares > _OFTEN]


def _sharing(rows: pd.DataFrame, order: list[str]) -> list[list[str]]:
    """The steps, in groups that have the same staff."""
    named = rows[rows["staff"] != ""]
    named = named[~named["step"].isin(_in_two_places(named))]
    work = named.groupby(["step", "staff"]).size().unstack(fill_value=0).reindex(order, fill_value=0).to_numpy(float)
    shares = work / np.maximum(work.sum(axis=1, keepdims=True), 1)
    in_common = np.array([np.minimum(own, shares).sum(axis=1) for own in shares])
    count, group = connected_components(in_common >= _SHARED, directed=False)
    return [[step for step, its in zip(order, group, strict=True) if its == number] for number in range(count)]


def _name(staff: pd.Series, steps: list[str]) -> str:
    """“nurse”, from “nurse 1” and “nurse 2”. People's own names, and logins such as “jsmith01”, are never used."""
    names = set(staff.unique())
    if match := _NUMBERED.fullmatch(min(names, default="")):
        kind, gap = match.groups()
        if names == {f"{kind}{gap}{number}" for number in range(1, len(names) + 1)} and (
            gap == " " or "station" in concepts(kind)
        ):
            return kind
    step = steps[0][:60].lower()
    return step if says_only(step, "station") and "station" in concepts(step) else f"{step} staff"


def _servers(timed: pd.DataFrame, named: int, most: int) -> int | None:
    """The most at work at once, where the names or the times show that to be a limit."""
    start, end = timed["start"].to_numpy(), timed["end"].to_numpy()
    if named == most:
        return named
    return relations.ceiling(start, end) or (most if relations.is_work(start, end) else None)


def _team(rows: pd.DataFrame, steps: list[str], is_the_only_step: bool) -> Team:
    timed, staff = rows[rows["end"] > rows["start"]], rows.loc[rows["staff"] != "", "staff"]
    if timed.empty:
        return Team(_name(staff, steps) if len(staff) else None, None, 0)
    most = int(relations.at_once(timed["start"].to_numpy(), timed["end"].to_numpy()).max())
    named = int(np.max(staff.groupby(rows["start"] // DAY).nunique().to_numpy(), initial=0))
    nobody_waits = rows["wait"].notna().any() and (rows["wait"] > _WAITED).mean() < _HARDLY_ANY
    if nobody_waits and not named and most > 1 and not is_the_only_step:
        return Team(None, None, most)
    return Team(_name(staff, steps), _servers(timed, named, most), most, is_named=bool(named))


def _in_one_spelling(staff: pd.Series) -> pd.Series:
    """Return the names, each with the capitals that it first has."""
    first: dict[str, str] = {}
    return staff.map({name: first.setdefault(name.casefold(), name) for name in staff.unique()})


def teams(rows: pd.DataFrame, order: list[str]) -> dict[str, Team]:
    """By step. No two teams have one name, and “Nurse 1” is “nurse 1”."""
    found: dict[str, Team] = {}
    rows = rows.assign(staff=_in_one_spelling(rows["staff"]))
    for steps in _sharing(rows, order):
        team = _team(rows[rows["step"].isin(steps)], steps, len(order) == 1)
        if team.name and team.name.casefold() in {(other.name or "").casefold() for other in found.values()}:
            team = team._replace(name=f"{steps[0][:40].lower()} {team.name}")
        found |= dict.fromkeys(steps, team)
    return found
