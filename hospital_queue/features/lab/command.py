"""The `lab` subcommand."""

from argparse import ArgumentParser, Namespace
from typing import Any

from ...display.terminal.command import Command
from ...display.terminal.output import as_json, as_text, paragraphs
from ...display.terminal.scenario_flags import from_file
from ...scenario import TimedLab
from . import advice, tables, words, words_advice
from .values import Answer


def _figures(now: Answer) -> dict[str, Any]:
    lab = now.scenario
    if now.result is None:
        return {"capacity": lab.capacity(now.overloads[0].resource)}
    return {
        "mean_time": now.result.mean_time,
        "half_width": {"mean_time": now.result.half_width["mean_time"]},
        "runs": now.runs,
        "tests": now.tests,
        "targets": [{**vars(one.target), "attained": one.share, "half_width": one.half_width} for one in now.attained],
    }


def _in_words(now: Answer) -> list[str]:
    if now.result is None:
        return []
    cards = "\n".join(f"{quantity.label}: {value} ({note})" for quantity, value, note in tables.cards(now))
    return [cards, as_text(tables.deliveries(now)), words.overnight(now)]


def lab(options: Namespace) -> str:
    scenario, _ = from_file(options.file, options.name, TimedLab)
    now, said = advice.answer(scenario), words_advice.recommendation(advice.fix(scenario))
    pooling = "" if scenario.prevalence is None else words_advice.pooling_advice(advice.pools(scenario)).text
    if options.json:
        about = {"unit": scenario.unit, "period": scenario.period, "exact": False, "keeps_up": now.result is not None}
        sentences = {"verdict": words.verdict(now), "advice": {"text": said.text}, "pooling": pooling or None}
        return as_json(about | _figures(now) | sentences)
    return paragraphs(words.verdict(now), said.text, pooling, *_in_words(now), words.method(now))


def _flags(parser: ArgumentParser) -> None:
    parser.add_argument("file", help="a scenario file")
    parser.add_argument("--name", help="use this kept scenario of the file, not its current one")


LAB = Command("lab", "A laboratory with couriers, hours or plates, and what to change.", _flags, lab)
