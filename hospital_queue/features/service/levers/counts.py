"""More or fewer staff, machines and places."""

from dataclasses import dataclass
from functools import partial

from ....scenario import Service
from .lever import Lever

_STRIDES = (1, 2, 4, 8, 16, 32, 64, 128, 256)
_SMALL_STRIDE, _LARGE_STRIDE = 2, 0.25  # an offer adds at most this many, or this share, whichever is more


@dataclass(frozen=True, kw_only=True, eq=False)
class Count(Lever):
    """Its `settings` are every count from the fewest that are allowed. That is too many to try, so it takes strides."""

    def offers(self, service: Service) -> list[Service]:
        count = self.setting_of(service)
        longest = max(_SMALL_STRIDE, _LARGE_STRIDE * count)
        return self._with_each(
            service, [min(count + stride, self.settings[-1]) for stride in _STRIDES if stride <= longest]
        )

    def smaller(self, service: Service) -> list[Service]:
        fewer = [self.setting_of(service) - stride for stride in reversed(_STRIDES)]
        return self._with_each(service, [count for count in fewer if count in self.settings])


def may_change(service: Service) -> list[str]:
    """Return the resources whose counts may be changed. Shifts have a lever of their own.

    A list belongs to one person or room.
    """
    return [name for name in service.counts if name not in (*service.on_shifts, *service.lists)]


def _count_of(name: str, service: Service) -> int:
    return service.counts[name]


def _with_count(name: str, service: Service, count: int) -> Service:
    return service.with_counts({name: count})


def lever(name: str, fewest: int, most: int) -> Lever:
    return Count(
        name=name, settings=range(fewest, most + 1), setting_of=partial(_count_of, name),
        set_to=partial(_with_count, name), buys=name, is_graded=True,
    )  # fmt: skip


def levers(today: Service) -> list[Lever]:
    """None of these cuts a count below today's."""
    return [lever(name, today.counts[name], today.most_possible[name]) for name in may_change(today)]
