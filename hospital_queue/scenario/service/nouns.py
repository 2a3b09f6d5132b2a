"""A user's own words for their service, and for those who come to it."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ...model.errors import Field, Refused
from ...model.inputs import one_of, quoted, true_or_false
from ..wording import Kind, Noun

SERVICE_KEY = "service"
SAME_IN_THE_PLURAL = ("staff", "people", "personnel", "equipment")
DEMAND_PER = ("day", "hour", "week")
_IRREGULAR = {"wife": "wives", "person": "people", "child": "children"}
_STAFF = Noun("member of staff", "staff")
_SOMEBODY = re.compile(r"(?:(?i:dr|mr|mrs|ms|miss|mx|prof)\.? .+|(?:Doctor|Nurse|Sister) [A-Z].*|(?:.+ )?[A-Z])")
"""The name of one person or room, such as Dr Rao or room B. It has no plural, and takes no "a"."""
_EQUIPMENT = re.compile(
    r"(?i)\b(?:machine|scanner|analy[sz]er|centrifuge|device|equipment|x-?ray|mri|ct|ultrasound|ecg|room|theatre|bed|"
    r"chair|cubicle|bay|trolley|booth|kiosk)$"
)
_LONGEST = 30
_PLAIN_WORDS = re.compile(r"[^\W_]+(?:[ '’-][^\W_]+)*")


def noun(name: str) -> Noun:
    """From either form, by the usual rules of English. A name that ends in another language's word stays as it is."""
    if name in vars(_STAFF).values():
        return _STAFF
    may_be_english = name.split()[-1].isascii() and name[-1].isalpha()
    if name.lower().endswith(SAME_IN_THE_PLURAL) or not may_be_english or _SOMEBODY.fullmatch(name):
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


def is_somebody(name: str) -> bool:
    """Whether it names one person or room, such as Dr Rao or physio 2."""
    return bool(_SOMEBODY.fullmatch(name)) or name.split()[-1].isdigit()


def is_equipment(name: str) -> bool:
    """Whether it is clearly a thing, which cannot be had for only part of a day."""
    return bool(_EQUIPMENT.search(noun(name).one))


def is_plain_words(text: object) -> bool:
    """Whether it can stand in any label, sentence or file name as it is."""
    return isinstance(text, str) and len(text) <= _LONGEST and bool(_PLAIN_WORDS.fullmatch(text))


@dataclass(frozen=True, kw_only=True)
class Nouns:
    """If it `gives_results`, what matters is the time until each is done, and its batches are runs.

    If it `has_stays`, people are admitted for days, and its bookings are planned admissions.
    """

    people: str = "patients"
    place: str = "clinic"
    gives_results: bool = False
    demand_per: str = "day"
    has_stays: bool = False

    def __post_init__(self) -> None:
        for name in ("people", "place"):
            if not is_plain_words(text := getattr(self, name)):
                raise Refused(Field(name), f" must be up to {_LONGEST} letters, digits and spaces; got ", quoted(text))
        for flag in ("gives_results", "has_stays"):
            true_or_false(flag, getattr(self, flag))
        one_of("demand_per", self.demand_per, DEMAND_PER)

    @property
    def courier(self) -> str:
        """What a delivery is called."""
        return "courier" if self.gives_results else "group"


@lru_cache(64)
def kind_of(nouns: Nouns) -> Kind:
    of_results: dict[str, Any] = {
        "batches": Noun("run", "runs"), "time_in_system": "time to result", "be_done": "have a result",
        "main_average": "mean_time", "gives_results": True,
    }  # fmt: skip
    of_visits = {"time_in_system": "total time", "thinks_in_minutes": True}
    of_visits |= {"time_in_system": "total stay", "be_done": "leave"} if nouns.has_stays else {}
    return Kind(
        key=SERVICE_KEY, label=nouns.place.capitalize(), clinic=nouns.place, people=noun(nouns.people), in_sight=(),
        keeps_symbols=(), command="advise", **(of_results if nouns.gives_results else of_visits),
    )  # fmt: skip
