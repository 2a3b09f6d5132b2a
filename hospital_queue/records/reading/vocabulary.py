"""What names and cells suggest, by the words in vocabulary.toml. Nothing is cached: the text may be a patient's."""

import re
import tomllib
import unicodedata
from importlib.resources import files

_LONGEST = 200  # characters of a name that are looked at


def _pattern(languages: dict[str, str]) -> re.Pattern[str]:
    entries = [entry.strip() for entries in languages.values() for entry in entries.split(",")]
    options = "|".join("[a-z]*".join(map(re.escape, entry.split("*"))) for entry in entries)
    return re.compile(rf"(?<!\S)(?:{options})(?!\S)")


_SECTIONS = {
    section: {meaning: _pattern(languages) for meaning, languages in meanings.items()}
    for section, meanings in tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text("utf-8")).items()
}


def unaccented(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def words(name: str) -> str:
    """`ArrivalTime`, `ARRIVAL_TIME` and ` Arrival time ` all become `arrival time`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unaccented(name[:_LONGEST].replace("’", "'")))
    return " ".join(re.findall(r"[a-z]+|\d+|%", spaced.lower().replace("2nd", "secondary")))


def concepts(name: str) -> frozenset[str]:
    """Every meaning that some word of a name has."""
    text = words(name)
    return frozenset(meaning for meaning, pattern in _SECTIONS["names"].items() if pattern.search(text))


def besides(name: str, *meanings: str) -> str:
    """The words of a name that have none of these meanings, and do not just join others."""
    text = words(name)
    for meaning in (*meanings, "joining"):
        text = _SECTIONS["names"][meaning].sub("", text)
    return " ".join(text.split())


def says_only(name: str, *meanings: str) -> bool:
    """Whether a name has no word besides a unit and those with these meanings."""
    text = besides(name, *meanings)
    for pattern in _SECTIONS["units"].values():
        text = pattern.sub("", text)
    return not re.search("[a-z]", text)


def unit_by_name(name: str) -> str | None:
    """The last unit of time that a name gives: "second test, min" is in minutes."""
    text = words(name).replace("second test", "")
    found = [(match.end(), unit) for unit, pattern in _SECTIONS["units"].items() for match in pattern.finditer(text)]
    return max(found)[1] if found else None


def meaning_of(cell: str, *meanings: str) -> str | None:
    """The first of these meanings that a whole cell has. A word in a cell may also open it: "cancelled by patient"."""
    text = words(cell)
    return next((meaning for meaning in meanings if _SECTIONS["cells"][meaning].match(text)), None)


def is_exactly(cell: str, meaning: str) -> bool:
    """Whether a cell says this and nothing more."""
    return bool(_SECTIONS["cells"][meaning].fullmatch(words(cell)))


def number_of(section: str, word: str) -> int | None:
    """One of the "months", from 1, or of the "weekdays", from 0 for Monday."""
    return next((int(number) for number, pattern in _SECTIONS[section].items() if pattern.match(words(word))), None)
