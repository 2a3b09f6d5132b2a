"""Other ways to free places for stays. Plan shows them, but they are never advised, since they may not be possible."""

from bisect import bisect_left
from functools import lru_cache

from ...engine.budget import ServiceBudget
from ...runtime.progress import quietly
from ...scenario import Service
from ...scenario.service.steps import Part
from ...scenario.service.time_text import UNITS, unit_for
from ...scenario.units import tidied
from .answers import answer
from .fixing import open_all_week
from .levers import admissions
from .values import Answer

_CUTS = [per_cent / 100 for per_cent in range(1, 41)]  # of every stay
_A_LIKELY_CUT = 0.1
_DECIMALS = 1  # of a day, or of whatever unit suits


def _with_shorter_stays(service: Service, cut: float) -> Service:
    for row in [row for row in service.steps if row.needs_only_a_place]:
        unit = UNITS[unit_for(row.mean_time)]
        shorter = round(row.mean_time * (1 - cut) / unit, _DECIMALS) * unit
        service = service.with_time(Part(row.name), tidied(min(shorter, row.mean_time) or row.mean_time))
    return service


def _shorter_stays(now: Answer, budget: ServiceBudget) -> Answer:
    """Return the least cut that meets the targets; or a tenth, if none is needed or none is enough."""
    service = now.scenario

    def cut_by(cut: float) -> Answer:
        return answer(_with_shorter_stays(service, cut), budget.answer)

    if now.needs_no_mending:
        return cut_by(_A_LIKELY_CUT)
    least = bisect_left(
        _CUTS, True, key=lambda cut: answer(_with_shorter_stays(service, cut), budget.point).needs_no_mending
    )
    return next((one for one in map(cut_by, _CUTS[least:]) if one.is_sound), None) or cut_by(_A_LIKELY_CUT)


@lru_cache(16)
def ideas(service: Service, budget: ServiceBudget) -> list[Answer]:
    now = answer(service, budget.answer)
    if not service.nouns.has_stays or now.is_far_past_full_load:
        return []
    with quietly():
        moved = admissions.moved(service)
        on_other_days = [answer(moved, budget.answer)] if moved else []
        return [*open_all_week(service, budget), _shorter_stays(now, budget), *on_other_days]
