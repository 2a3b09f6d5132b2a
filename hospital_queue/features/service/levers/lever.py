"""What a search needs to know of one thing that can be changed."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeVar

from ....model.errors import Refused
from ....scenario import Service

T = TypeVar("T")
NUDGE = 5 / 60  # hours
_FEW = 4


class Nudged(NamedTuple):
    what: str  # to follow "if"
    service: Service


def those_allowed(makers: Iterable[Callable[[], T]]) -> list[T]:
    """Return what they make, but for anything that would be past a limit."""
    made = []
    for make in makers:
        with suppress(Refused):
            made.append(make())
    return made


@dataclass(frozen=True, kw_only=True, eq=False)
class Lever:
    """One thing to change. Its `settings` start with today's, and go on from the smallest change up."""

    name: str
    settings: Sequence[Any]
    setting_of: Callable[[Any], Any]
    set_to: Callable[[Any, Any], Service]
    buys: Hashable = None  # its line in the service's bill, unless it is free
    utmost: Any = None  # the setting at which it holds nobody up, if there is one
    is_graded: bool = False  # each setting costs more than the last, and does at least as well
    is_a_favour: bool = False  # it needs others' help, so it is never pulled to save, or if another is as cheap

    def may_save_for(self, service: Service) -> bool:
        """Whether a search for savings may pull it: it asks no favour, and what it costs is known."""
        return not self.is_a_favour and (self.buys is None or service.bill[self.buys].price > 0)

    def _with_each(self, service: Service, settings: Iterable[Any]) -> list[Service]:
        changed = those_allowed(partial(self.set_to, service, setting) for setting in settings)
        return [one for one in dict.fromkeys(changed) if one != service]

    def offers(self, service: Service) -> list[Service]:
        """Return the service with each other setting."""
        return self._with_each(service, self.settings)

    def small_offers(self, service: Service) -> list[Service]:
        """Return every offer; or if each costs more than the last, only the first few."""
        return self.offers(service)[: _FEW if self.is_graded else None]

    def smaller(self, service: Service) -> list[Service]:
        """Return the service without this lever's change, and then with each smaller one."""
        setting = self.setting_of(service)
        position = self.settings.index(setting) if setting in self.settings else len(self.settings)
        return self._with_each(service, self.settings[:position])

    def at_its_utmost(self, service: Service) -> Service:
        changed = [] if self.utmost is None else self._with_each(service, [self.utmost])
        return changed[0] if changed else service
