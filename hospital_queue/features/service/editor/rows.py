"""A record as it is being typed."""

from types import SimpleNamespace
from typing import Any
from uuid import uuid4


class Row(SimpleNamespace):
    """It holds a record's values as they are stored, any of which may still be None, and links to other rows.

    Rows are told apart by identity, so that two can be alike and any can be renamed.
    """

    __hash__ = object.__hash__  # type: ignore[assignment]

    def __init__(self, id: str = "", **values: Any) -> None:
        super().__init__(id=id or uuid4().hex, **values)

    def __eq__(self, other: object) -> bool:
        return self is other

    def __ne__(self, other: object) -> bool:
        return self is not other

    def values(self, *but: str) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("id", *but)}
