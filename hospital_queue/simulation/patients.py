"""The random numbers of each patient, drawn before anybody is followed.

A batch uses those of its first patient. The event loop is then deterministic, and clinics run with one seed meet the
same patients (common random numbers).
"""

import math
from typing import NamedTuple

import numpy as np

from ..model.clinic import Array, Clinic

_FIXED = 1e-6  # a cv below this is drawn as no variation at all


class Patients(NamedTuple):
    """Columns, in order of arrival."""

    arrival: Array
    deadline: Array  # when they would give up
    primary: Array  # the tests' durations
    secondary: Array
    coin: Array  # uniform; a low one sends the batch on to the secondary test
    infected: Array
    booked: Array  # and so never turned away
    duties: Array  # how long the staff stay away, if this patient finds the clinic empty
    calls_back: Array  # whether they are called back when this patient's batch leaves

    @classmethod
    def nobody(cls) -> "Patients":
        none = np.empty(0)
        nobody = np.empty(0, bool)
        return cls(none, none, none, none, none, infected=nobody, booked=nobody, duties=none, calls_back=nobody)


class Streams:
    """One independent generator for each kind of randomness. A new kind goes last, so that seeds keep their runs."""

    _KINDS = ("arrivals", "patience", "primary", "secondary", "coin", "infected", "duties")

    def __init__(self, seed: np.random.SeedSequence) -> None:
        children = seed.spawn(len(self._KINDS))
        self._rng = {kind: np.random.default_rng(child) for kind, child in zip(self._KINDS, children, strict=True)}
        self.arrivals = self._rng["arrivals"]

    def patients(self, clinic: Clinic, arrival: Array) -> Patients:
        """Patients who arrive at these times."""
        rng, n = self._rng, len(arrival)
        stays = clinic.patience * durations(rng["patience"], clinic.patience_cv, n) if clinic.patience else np.inf
        return Patients(
            arrival=arrival,
            deadline=arrival + stays,
            primary=durations(rng["primary"], clinic.primary_cv, n) / clinic.primary_rate,
            secondary=durations(rng["secondary"], clinic.secondary_cv, n) / clinic.secondary_rate,
            coin=rng["coin"].random(n),
            infected=np.zeros(n, bool) if clinic.prevalence is None else rng["infected"].random(n) < clinic.prevalence,
            booked=np.zeros(n, bool),
            duties=rng["duties"].exponential(clinic.vacation_time, n) if clinic.vacation_time else np.zeros(n),
            calls_back=rng["duties"].random(n) < clinic.vacation_recall if clinic.vacation_time else np.zeros(n, bool),
        )


def _common_share(cv: float) -> float:
    """Of the two exponentials that make a cv above 1, the chance of the quicker."""
    return 0.5 + 0.5 * math.sqrt((cv**2 - 1) / (cv**2 + 1))


def _erlangs(cv: float) -> tuple[int, float]:
    """The phases that make a cv below 1, and the chance of one phase fewer."""
    k = math.ceil(1 / cv**2)
    return k, min(max((k * cv**2 - math.sqrt(max(k + k * cv**2 - (k * cv) ** 2, 0))) / (1 + cv**2), 0), 1)


def durations(rng: np.random.Generator, cv: float, n: int) -> Array:
    """Times with mean 1: a mixture of two neighbouring Erlangs below cv 1, and of two exponentials above."""
    if cv < _FIXED:
        return np.ones(n)
    if cv == 1:
        return rng.standard_exponential(n)
    if cv > 1:
        common = _common_share(cv)
        return rng.standard_exponential(n) / np.where(rng.random(n) < common, 2 * common, 2 - 2 * common)
    k, shorter = _erlangs(cv)
    is_shorter = rng.random(n) < shorter
    shape = k - is_shorter if is_shorter.any() else k  # one shape for all is several times quicker to draw
    return rng.standard_gamma(shape, n) / (k - shorter)


MIXTURE = np.dtype([("chance", float), ("phases", np.int64, 2), ("phase_time", float, 2)], align=True)
"""One of two Erlang times: the first with that `chance`. With no phases, the time is always `phase_time`."""


def mixture(mean: float, cv: float) -> tuple[float, tuple[int, int], tuple[float, float]]:
    """The distribution that `durations` draws from, with this mean, as a `MIXTURE`."""
    if cv < _FIXED:
        return 1, (0, 0), (mean, mean)
    if cv >= 1:
        common = _common_share(cv)
        return common, (1, 1), (mean / (2 * common), mean / (2 - 2 * common))
    k, shorter = _erlangs(cv)
    return shorter, (k - 1, k), (mean / (k - shorter),) * 2
