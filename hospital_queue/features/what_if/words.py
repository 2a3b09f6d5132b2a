"""A chart's range, and the spread of waits, as sentences."""

from ...display.words.amounts import measured, percent, said, sentence
from ...model.results import Result, ResultTable
from ...scenario import Wording


def range_sentence(table: ResultTable, measure: str, words: Wording) -> str:
    """The lowest and highest values of a chart."""
    low, high = (
        measured(measure, table.at(index), words) for index in (table[measure].argmin(), table[measure].argmax())
    )
    return f"{words[measure].label}: " + (
        f"{low} throughout." if low == high else f"from {low} to {high} over this range."
    )


def spread_sentence(result: Result, words: Wording) -> str:
    """How many start at once, and how long the unlucky wait."""
    at_once = (
        f"{'' if result.exact else 'about '}{percent(1 - result['p_wait'])} of {words.kind.people.many} start at once"
    )
    return sentence(at_once + (f", and 9 in 10 within {said('wait_q90', result, words)}" if result["wait_q90"] else ""))
