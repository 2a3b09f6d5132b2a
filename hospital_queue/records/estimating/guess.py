"""How a table is to be read: a first guess from its values and names, which the user may correct."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from ..reading.roles import GROUPS
from ..reading.table import Table
from .counts.guess import guess_counts, guess_pools
from .events.guess import guess_events
from .reading import Option, Reading
from .referrals.guess import guess_referrals
from .sample import Sample
from .stays.guess import guess_stays
from .steps.guess import guess_steps
from .totals.guess import guess_totals
from .visits.guess import guess_visits

_GUESSES: tuple[tuple[str, Callable[[Sample, bool], Reading | None]], ...] = (
    ("stays", guess_stays),
    ("referrals", guess_referrals),
    ("counts", guess_totals),
    ("steps", guess_steps),
    ("events", guess_events),
    ("pools", guess_pools),
    ("counts", guess_counts),
)
"""From the layout that asks most of a table to the one that asks least. Any other table has a row for each visit."""


def guess(table: Table, layout: str | None = None) -> Reading:
    """The likeliest reading, in the given layout if there is one."""
    sample = Sample(table)
    for name, attempt in _GUESSES:
        if layout in (None, name) and (reading := attempt(sample, layout == name)):
            return reading
    return guess_visits(sample)


def with_roles(reading: Reading, pairs: Sequence[tuple[str, str]]) -> Reading:
    """With these roles for these columns, and no others."""
    groups = {role: tuple(name for its_role, name in pairs if its_role == role) for role, _ in pairs if role in GROUPS}
    return replace(reading, columns={role: name for role, name in pairs if role not in GROUPS}, groups=groups)


def corrected(reading: Reading, given: Sequence[tuple[str, str]]) -> Reading:
    """With each of these roles given only to the columns beside it, if any. A column has only one role."""
    roles, names = {role for role, _ in given}, {name for _, name in given}
    roles |= {"count"} if dict(given).get("rate") else set()
    kept = [(role, name) for role, name in reading.pairs if role not in roles and name not in names]
    question = reading.question and reading.question._replace(
        options=tuple(Option(label, corrected(option, given)) for label, option in reading.question.options)
    )
    return replace(with_roles(reading, kept + [(role, name) for role, name in given if name]), question=question)


def _roles(reading: Reading) -> set[str]:
    return reading.columns.keys() | reading.groups.keys() | reading.activities.keys() | reading.only.keys()


def settled(reading: Reading, roles: Collection[str]) -> Reading:
    """Without its question, if the user has now spoken about a role that its answers differ in."""
    if reading.question is None:
        return reading
    open_roles = {role for _, option in reading.question.options for role in _roles(option)} - _roles(reading)
    return replace(reading, question=None) if open_roles & set(roles) else reading
