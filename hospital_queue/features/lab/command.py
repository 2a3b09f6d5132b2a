"""The `lab` subcommand."""

from argparse import Namespace
from typing import Any

from ...display.terminal.command import Command
from ...display.terminal.output import as_json, as_text, paragraphs
from ...display.terminal.scenario_flags import add_file_flags, from_file
from ...scenario import TimedLab
from ..service.advice import answer, fix
from ..service.runs import runs, tests
from ..service.words import verdict
from ..service.words_advice import recommendation
from . import advice, tables, words, words_advice
from .values import LabAnswer


def _figures(now: LabAnswer) -> dict[str, Any]:
    lab = now.scenario
    if now.result is None:
        return {"capacity": lab.capacity(now.overloads[0].resource)}
    return {
        "mean_time": now.result.mean_time,
        "half_width": {"mean_time": now.result.half_width["mean_time"]},
        "runs": runs(now),
        "tests": tests(now),
        "targets": [{**vars(one.target), "attained": one.share, "half_width": one.half_width} for one in now.attained],
    }


def _in_words(now: LabAnswer) -> list[str]:
    if now.result is None:
        return []
    cards = "\n".join(f"{quantity.label}: {value} ({note})" for quantity, value, note in tables.cards(now))
    return [cards, as_text(tables.deliveries(now)), words.overnight(now)]


def lab(options: Namespace) -> str:
    scenario, _ = from_file(options.file, options.name, TimedLab)
    now, found = answer(scenario), fix(scenario)
    said = recommendation(found)
    pooling = "" if scenario.prevalence is None else words_advice.pooling_advice(advice.pools(scenario)).text
    if options.json:
        about = {"unit": scenario.unit, "period": scenario.period, "exact": False, "keeps_up": now.result is not None}
        advised = {"text": said.text, "extra_cost": found.extra_cost}
        sentences = {"verdict": verdict(now), "advice": advised, "pooling": pooling or None}
        return as_json(about | _figures(now) | sentences)
    return paragraphs(verdict(now), said.text, pooling, *_in_words(now), words.method(now))


LAB = Command("lab", "A laboratory with couriers, hours or plates, and what to change.", add_file_flags, lab)
