"""Advice on the size of a pool, as sentences."""

from ...display.words.amounts import joined, percent, sentence
from ...display.words.recommending import Advice
from ..service.runs import tests
from ..service.words import CANNOT_KEEP_UP, outcome
from ..service.words_advice import if_it_slips
from ..service.words_changes import pool_text
from .values import LabAnswer, Pools


def _tests_saved(best: LabAnswer) -> str:
    lab = best.scenario
    singly = lab.samples / (1 - lab.repeat_share)
    is_a_saving = lab.pool_size > 1 and tests(best) < singly
    saved = f", {percent(1 - tests(best) / singly)} fewer than testing singly" if is_a_saving else ""
    return f"about {tests(best):,.0f} a {lab.period}{saved}"


def _on_a_tie(found: Pools) -> str:
    """Say that the best size rests on a tie; or else why one that needs fewer tests was passed over."""
    lab = found.best.scenario
    if slip := found.slips.get(lab.pool_size):
        return f"But {if_it_slips(slip, lab)}."
    if not found.slips:
        return ""
    size, slip = next(iter(found.slips.items()))
    return f"Pools of {size} need fewer tests, but {if_it_slips(slip, lab)}."


def pooling_advice(found: Pools) -> Advice:
    """The nearest miss is described, but not offered."""
    best, lab = found.best, found.now.scenario
    step = pool_text(best.scenario)
    if best.result is None:
        return Advice(f"At every size of pool the lab {CANNOT_KEEP_UP}.", "See Plan for what it needs.")
    if not best.is_sound:
        nearest = f"The nearest is to {step}: then {outcome(best)}. See Plan for what else would help."
        return Advice("No size of pool clearly meets your target.", nearest)
    reliably = "reliably " if found.slips and best.scenario.pool_size not in found.slips else ""
    aim = reliably + ("meet your target" if lab.targets else "keep up")
    fewest = f"That needs the fewest tests of the sizes that {aim}: {_tests_saved(best)}."
    detail = joined(fewest, sentence(outcome(best)), _on_a_tie(found))
    if best.scenario == lab:
        keep = "Keep testing samples singly." if lab.pool_size == 1 else f"Keep pools of {lab.pool_size}."
        return Advice(keep, detail)
    return Advice(sentence(step), detail, best.scenario)
