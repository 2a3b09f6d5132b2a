"""Patients who are on somebody's own list. Each list is a type of its own, with its own copy of some steps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.clinic import Array
from ...model.errors import Refused
from ...model.inputs import MAX_NAME
from ...model.pathway.definition import EVERYBODY, MAX_STEPS, MAX_TYPES, PatientType
from ...model.pathway.needs import simplest, teams_in
from .bookings import Who
from .steps import StepRow


def _narrowed(row: StepRow, resource: str) -> StepRow | None:
    """Return the step with only the alternatives that have this resource, if that is a change."""
    role = "staff" if resource in row.workers else "place"
    teams = teams_in(getattr(row, role))
    own = [team for team in teams if resource in team]
    if not 0 < len(own) < len(teams):
        return None
    only: dict[str, Any] = {role: simplest(own)}
    return replace(row, name=f"{row.name} with {resource}"[-MAX_NAME:], **only)


class OwnLists:
    """The pathway's `rows` and `types`, each with the name of the one that it is or is a copy of.

    `lists` has the name of the type that each list's patients become.
    """

    def __init__(self, rows: Sequence[StepRow], types: Sequence[PatientType], lists: Mapping[str, Who]) -> None:
        kinds = {kind.name: kind for kind in types or [EVERYBODY]}
        self.types = [(kind, name) for name, kind in kinds.items()] + [
            (replace(kinds[who.type or EVERYBODY.name], name=name, share=0), who.type or EVERYBODY.name)
            for name, who in lists.items()
        ]
        self._sees = [*(None for _ in kinds), *(who.sees for who in lists.values())]
        self.rows: list[tuple[StepRow, str]] = []
        self._taken: dict[str | None, list[int]] = {sees: [] for sees in self._sees}  # in place of each row
        for row in rows:
            self._add(row)
        self._check_the_limits(len(rows), len(kinds))

    def _add(self, row: StepRow) -> None:
        shared = len(self.rows)
        self.rows.append((row, row.name))
        for sees, taken in self._taken.items():
            own = _narrowed(row, sees) if sees else None
            taken.append(len(self.rows) if own else shared)
            self.rows += [(own, row.name)] if own else []

    def _check_the_limits(self, steps: int, types: int) -> None:
        if steps <= MAX_STEPS < len(self.rows) or types <= MAX_TYPES < len(self.types):
            raise Refused(
                f"each list has its own copy of every type on it, and of every step that it takes. That makes "
                f"{len(self.types)} types and {len(self.rows)} steps, and the most are {MAX_TYPES} and {MAX_STEPS}"
            )

    def routes(self, by_type: Mapping[str, Array]) -> Array:
        """Return [type, from, to], given each original type's routes through the original rows."""
        found = np.zeros((len(self.types), len(self.rows) + 1, len(self.rows)))
        for own, (_, origin), sees in zip(found, self.types, self._sees, strict=True):
            taken = self._taken[sees]
            own[np.ix_([*taken, len(self.rows)], taken)] = by_type[origin]
        return found
