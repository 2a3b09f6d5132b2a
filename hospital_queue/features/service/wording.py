"""A user's names for their staff and patients, and their targets, as parts of sentences."""

import re
from collections.abc import Sequence

from ...display.words.amounts import duration, percent
from ...model.pathway.definition import TimeTarget
from ...scenario import Service
from ...scenario.wording import Kind, Noun

_SAME_IN_THE_PLURAL = ("staff", "people", "personnel", "equipment")
_IRREGULAR = {"wife": "wives", "person": "people", "child": "children"}
_TENTHS = 10
_VOWEL_SOUND = re.compile(r"(?i:[aio]|e(?!u)|u(?![^aeiou][aeiou])|hour|x-)|[AEFHLMNRSX][A-Z]")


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


def any_one(name: str) -> str:
    """A nurse, an MRI scanner, or staff."""
    one, many = noun(name).one, noun(name).many
    return one if one == many else f"{'an' if _VOWEL_SOUND.match(one) else 'a'} {one}"


def resource_noun(service: Service, name: str) -> Noun:
    """To follow a number: nurses; or for those who have no name of their own, to do “unpack”."""
    return Noun(f"to do “{name}”", f"to do “{name}”") if name in service.known_by_their_step else noun(name)


def all_of(service: Service, name: str) -> str:
    """Nurses, or those who do “unpack”."""
    return f"those who do “{name}”" if name in service.known_by_their_step else noun(name).many


def capital(text: str) -> str:
    return text[0].upper() + text[1:]


def in_a_row(clauses: Sequence[str], between: str = ", ") -> str:
    """This, that, and the other. Unlike the items of a list, clauses keep the mark before their "and"."""
    *others, last = clauses
    return between.join([*others, f"and {last}"]) if others else last


def patients(kind: str | None, people: Noun = Kind.people) -> str:
    """Patients, or urgent patients."""
    if kind is None:
        return people.many
    is_a_plural = noun(kind).one != kind or kind.lower().endswith(_SAME_IN_THE_PLURAL)
    is_a_noun = is_a_plural or people.one in kind.lower()
    return noun(kind).many if is_a_noun else f"{kind} {people.many}"


def whose(kind: str | None) -> str:
    """The same, for a list to choose from."""
    return patients(kind) if kind else "all patients"


def task(step: str | None) -> str:
    """What a target asks, to follow "should"."""
    return "be done" if step is None else f"start “{step}”"


def in_time(target: TimeTarget, service: Service) -> str:
    """Urgent patients start “doctor” within 15 min."""
    does = task(target.step) if target.step else service.kind.be_done
    return f"{patients(target.type, service.kind.people)} {does} within {duration(target.within, service.unit)}"


def promise(target: TimeTarget, service: Service) -> str:
    """9 in 10 patients are done within 30 min."""
    tenths = round(_TENTHS * target.share, 9)
    if tenths == _TENTHS:
        return f"all {in_time(target, service)}"
    share = f"{tenths:.0f} in {_TENTHS}" if tenths.is_integer() else f"{percent(target.share, 4)} of"
    return f"{share} {in_time(target, service)}"


def title(target: TimeTarget, service: Service) -> str:
    """For a card or a column: Within 8 h, or Urgent start “doctor” within 15 min."""
    parts = [target.type, target.step and task(target.step), "within", duration(target.within, service.unit)]
    return capital(" ".join(filter(None, parts)))
