"""A user's names for their staff and patients, and their targets, as parts of sentences."""

import re

from ...display.words.amounts import duration, percent
from ...model.pathway.definition import TimeTarget
from ...scenario.wording import Noun

_SAME_IN_THE_PLURAL = ("staff", "people", "personnel", "equipment")
_IRREGULAR = {"wife": "wives", "person": "people", "child": "children"}
_TENTHS = 10


def noun(name: str) -> Noun:
    """From either form, by the usual rules of English. A name that ends in another language's word stays as it is."""
    may_be_english = name.split()[-1].isascii() and name[-1].isalpha()
    if name.lower().endswith(_SAME_IN_THE_PLURAL) or not may_be_english:
        return Noun(name, name)
    for one, many in _IRREGULAR.items():
        if name.endswith((one, many)):
            stem = name.removesuffix(one).removesuffix(many)
            return Noun(stem + one, stem + many)
    if re.search(r"(?<![sui])s$", name):
        return Noun(re.sub(r"(?<=ch|sh|ss)es$|(?<=x)es$|s$", "", re.sub(r"ies$", "y", name)), name)
    if re.search(r"[^aeiou]y$", name):
        return Noun(name, name[:-1] + "ies")
    return Noun(name, name + ("es" if name.endswith(("s", "x", "ch", "sh")) else "s"))


def capital(text: str) -> str:
    return text[0].upper() + text[1:]


def patients(kind: str | None) -> str:
    """Patients, or urgent patients."""
    if kind is None:
        return "patients"
    is_a_plural = noun(kind).one != kind or kind.lower().endswith(_SAME_IN_THE_PLURAL)
    is_a_noun = is_a_plural or "patient" in kind.lower()
    return noun(kind).many if is_a_noun else f"{kind} patients"


def whose(kind: str | None) -> str:
    """The same, for a list to choose from."""
    return patients(kind) if kind else "all patients"


def milestone(step: str | None) -> str:
    return "are done" if step is None else f"start “{step}”"


def task(step: str | None) -> str:
    """The same, to follow "should"."""
    return "be done" if step is None else milestone(step)


def in_time(target: TimeTarget, unit: str) -> str:
    """Urgent patients start “doctor” within 15 min."""
    return f"{patients(target.type)} {milestone(target.step)} within {duration(target.within, unit)}"


def promise(target: TimeTarget, unit: str) -> str:
    """9 in 10 patients are done within 30 min."""
    tenths = round(_TENTHS * target.share, 9)
    if tenths == _TENTHS:
        return f"all {in_time(target, unit)}"
    share = f"{tenths:.0f} in {_TENTHS}" if tenths.is_integer() else f"{percent(target.share, 4)} of"
    return f"{share} {in_time(target, unit)}"
