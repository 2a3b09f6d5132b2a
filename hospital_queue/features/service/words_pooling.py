"""Advice on the size of a pool, as sentences."""

from ...display.words.amounts import joined, percent, sentence
from ...display.words.recommending import Advice
from .levers.runs import pool_size, pooled
from .runs import tests
from .values import Answer, PoolSizes
from .words import CANNOT_KEEP_UP, outcome
from .words_changes import pool_text
from .words_reasons import if_it_slips


def _tests_saved(best: Answer) -> str:
    service = best.scenario
    singly = pooled(service, 1).tests
    is_a_saving = pool_size(service) > 1 and tests(best) < singly
    saved = f", {percent(1 - tests(best) / singly)} fewer than testing singly" if is_a_saving else ""
    return f"about {tests(best):,.0f} a {service.period}{saved}"


def _on_a_tie(found: PoolSizes) -> str:
    """Say that the best size rests on a tie; or else why one that needs fewer tests was passed over."""
    service = found.best.scenario
    if slip := found.slips.get(pool_size(service)):
        return f"But {if_it_slips(slip, service)}."
    if not found.slips:
        return ""
    size, slip = next(iter(found.slips.items()))
    return f"Pools of {size} need fewer tests, but {if_it_slips(slip, service)}."


def pooling_advice(found: PoolSizes) -> Advice:
    """The nearest miss is described, but not offered."""
    best, service = found.best, found.now.scenario
    step = pool_text(best.scenario)
    if best.result is None:
        return Advice(
            f"At every size of pool the {service.kind.clinic} {CANNOT_KEEP_UP}.", "See Plan for what it needs."
        )
    if not best.is_sound:
        nearest = f"The nearest is to {step}: then {outcome(best)}. See Plan for what else would help."
        return Advice("No size of pool clearly meets your target.", nearest)
    reliably = "reliably " if found.slips and pool_size(best.scenario) not in found.slips else ""
    aim = reliably + ("meet your target" if service.targets else "keep up")
    fewest = f"That needs the fewest tests of the sizes that {aim}: {_tests_saved(best)}."
    detail = joined(fewest, sentence(outcome(best)), _on_a_tie(found))
    if best.scenario == service:
        keep = (
            f"Keep testing {service.kind.people.many} singly."
            if pool_size(service) == 1
            else f"Keep pools of {pool_size(service)}."
        )
        return Advice(keep, detail)
    return Advice(sentence(step), detail, best.scenario)
