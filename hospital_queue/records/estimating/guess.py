"""How a table is to be read: a first guess from its values and names, which the user may correct."""

from collections.abc import Callable, Collection
from dataclasses import replace

from ..reading.table import Table
from .counts.guess import guess_counts, guess_pools
from .events.guess import guess_events
from .reading import Option, Reading
from .sample import Sample
from .visits.guess import guess_visits

_GUESSES: dict[str, Callable[[Sample, bool], Reading | None]] = {
    "events": guess_events,
    "pools": guess_pools,
    "counts": guess_counts,
}
"""From the layout that asks most of a table to the one that asks least. Any other table has a row for each visit."""


def guess(table: Table, layout: str | None = None) -> Reading:
    """The likeliest reading, in the given layout if there is one."""
    sample = Sample(table)
    for name, attempt in _GUESSES.items():
        if layout in (None, name) and (reading := attempt(sample, layout == name)):
            return reading
    return guess_visits(sample)


def corrected(reading: Reading, columns: dict[str, str], counts: list[str] | None = None) -> Reading:
    """With these roles given to these columns. An empty name takes the role away. A column has only one role."""
    taken = {*columns.values(), *(counts or ())}
    kept = {role: name for role, name in reading.columns.items() if name not in taken}
    if counts is None:
        counts = [] if columns.get("rate") else [name for name in reading.counts if name not in taken]
    chosen = {role: name for role, name in (kept | columns).items() if name}
    question = reading.question and reading.question._replace(
        options=tuple(Option(label, corrected(option, columns)) for label, option in reading.question.options)
    )
    return replace(reading, columns=chosen, counts=tuple(filter(None, counts)), question=question)


def settled(reading: Reading, roles: Collection[str]) -> Reading:
    """Without its question, if the user has now spoken about a role that its answers differ in."""
    if reading.question is None:
        return reading
    agreed = reading.columns.keys() | reading.activities.keys()
    open_roles = set()
    for _, option in reading.question.options:
        open_roles |= (
            option.columns.keys() | option.activities.keys() | ({"count"} if option.counts else set())
        ) - agreed
    return replace(reading, question=None) if open_roles & set(roles) else reading
