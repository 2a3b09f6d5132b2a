"""A refusal in a page's words."""

import math

import numpy as np

from ...model.errors import Field, Figure, Refused, WayOut
from ...model.inputs import MIN_RATE
from ...scenario import Wording
from ...scenario.quantities import QUANTITIES
from .amounts import sentence


def plain(error: Refused, words: Wording) -> str:
    """Labels in place of field names, numbers without exponents, and no advice about the library."""
    return sentence("".join(_worded(part, words) for part in error.parts))


def _worded(part: str, words: Wording) -> str:
    if isinstance(part, WayOut):
        return ""
    if isinstance(part, Field) and part in QUANTITIES:
        return f"“{words[part].label}”"
    if isinstance(part, Figure) and math.isfinite(float(part)):
        return _in_full(float(part))
    return part


def _in_full(value: float) -> str:
    if 0 < value <= MIN_RATE:
        return "just above 0"
    return f"{value:,.0f}" if value.is_integer() else np.format_float_positional(value)
