"""Bytes to text, however the file was saved."""

import codecs
import re

from charset_normalizer import from_bytes

from ...model.errors import Refused

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "cp936", "cp949", "cp950"]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_ENOUGH_TO_TELL, _A_FEW_STRAYS = 100_000, 0.03  # characters; a picture or an archive has a tenth of its bytes so


def _mostly_utf8(data: bytes) -> bool:
    """Other encodings seldom make a valid sequence of UTF-8, so a few stray bytes do not outweigh several."""
    sound = data.decode(errors="ignore")
    stray = len(data) - len(sound.encode())
    return len(sound) - len(sound.encode("ascii", "ignore")) >= stray


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError as error:
        if _mostly_utf8(data):
            return "utf-8"
        sample = data[max(data.rfind(b"\n", 0, error.start), 0) :][:50_000]
        # Statistics tell little from the odd accented letter, and Western European is then much the likeliest.
        if not re.search(rb"[\x80-\xff]{3}", sample):
            return "cp1252"
        match = from_bytes(sample, cp_isolation=_OTHER_CODE_PAGES).best()
        return match.encoding if match else "cp1252"
    return "utf-8"


def decode(data: bytes) -> str:
    """Return the text, in whichever encoding the bytes show, and without any stray NUL."""
    text = data.decode(_encoding(data), errors="replace").lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text and len(_CONTROL.findall(head := text[:_ENOUGH_TO_TELL])) > _A_FEW_STRAYS * len(head):
        raise Refused("this is not a text file")
    return text.replace("\x00", "")
