"""Estimates from a table of visits. Durations and the secondary share count each batch once."""

from itertools import pairwise

import numpy as np
import pandas as pd

from ....model.clinic import Array
from ...reading.times import DAY
from ..demand import HOUR
from ..findings import Findings, at_least, pooled_prevalence, proportion, rate_and_cv
from ..relations import at_once, ceiling, step_of

_FEWEST, _FEWEST_WAITS = 3, 20
_SUSPICIOUSLY_LONG = 20  # times the average


def _pairs(groups: Array) -> float:
    sizes = np.bincount(groups).astype(float)
    return float(sizes @ (sizes - 1) / 2)


def _group(visits: pd.DataFrame, keys: list) -> Array:
    return visits.groupby(keys, sort=False, dropna=False).ngroup().to_numpy()


def _tested_together(visits: pd.DataFrame, batch: Array) -> bool:
    """Whether nearly all the rows start before the first of their batch has ended."""
    if "primary_start" not in visits:
        return True
    ends = visits["primary_end"] if "primary_end" in visits else visits["primary_start"] + HOUR / 4
    return bool((visits["primary_start"] > ends.groupby(batch).transform("min")).mean() < 0.2)


def _batch_size(sizes: Array, findings: Findings) -> int:
    """The largest batch, but for a few at least twice the size of any other: merged batches, or repeated rows."""
    counts = np.bincount(sizes)
    seen = np.flatnonzero(counts)
    for below, above in pairwise(seen):
        if above >= 2 * below and (odd := counts[above:].sum()) < 0.02 * len(sizes):
            findings.warnings.append(
                f"{odd:,} of {len(sizes):,} batches hold more than {below}, up to {seen[-1]}. They may be repeated "
                "rows or two batches at once, so they do not set the batch size."
            )
            return int(below)
    return int(seen[-1])


def _batch_numbers(visits: pd.DataFrame, findings: Findings) -> Array | None:
    """Which batch each visit was in, or None if the file cannot tell."""
    alone, station = np.arange(len(visits)), ["station"] if "station" in visits else []
    if "batch" in visits and (visits["batch"] >= 0).any():
        # Batch ids are often used again each day, or at each station.
        when = [visits[name].to_numpy() // DAY for name in ("primary_start", "primary_end") if name in visits][:1]
        named = _group(visits, [np.where(visits["batch"] < 0, -1 - alone, visits["batch"]), *when, *station])
        if _tested_together(visits, named):
            return named
        findings.warnings.append("Rows with the same batch id were not tested together, so the id was not used.")
    if not {"primary_start", "primary_end"} <= set(visits):
        return None
    shared = _group(visits, ["primary_start", "primary_end", *station])
    # With times to the minute, separate tests can share a start and an end by chance.
    same_length = _pairs(_group(visits, ["primary_duration"])) / max(_pairs(np.zeros(len(visits), int)), 1)
    by_chance = _pairs(_group(visits, ["primary_start", *station])) * same_length
    if _pairs(shared) and (station or same_length > 0.4 or _pairs(shared) > 2 * by_chance + 3 * np.sqrt(by_chance)):
        findings.warnings.append("Rows that share a start and an end were taken as one batch.")
        return shared
    return alone


def _waits(visits: pd.DataFrame, findings: Findings) -> None:
    in_order = visits.sort_values("arrival", kind="stable") if "arrival" in visits else visits
    findings.waits = in_order["wait"].dropna().to_numpy() / HOUR
    if {"arrival", "primary_start"} <= set(visits):
        waited = visits.dropna(subset="wait")
        findings.longest_queue = int(at_once(waited["arrival"].to_numpy(), waited["primary_start"].to_numpy()).max())


def estimate_visits(visits: pd.DataFrame, overlaid: bool, findings: Findings) -> None:
    """Add what the visits say about the tests to the findings. Days that are `overlaid` cannot show the stations."""
    found = findings.estimates
    if "wait" in visits and visits["wait"].notna().sum() >= _FEWEST_WAITS and not overlaid:
        _waits(visits, findings)
    if {"arrival", "primary_end"} <= set(visits) and "primary_duration" not in visits:
        findings.warnings.append(
            "The file gives the time from arrival or order to result. That is turnaround, which includes waiting, "
            "so it was not used as the test time."
        )

    if "primary_duration" in visits and visits["primary_duration"].notna().any():
        visits = visits[visits["primary_duration"].notna()]  # the others left untested
    numbers, rows = _batch_numbers(visits, findings), len(visits)
    grouped = visits.groupby(np.arange(rows) if numbers is None else numbers, sort=False)
    batches = grouped.agg({name: "min" if name.endswith("start") else "max" for name in visits}).assign(
        size=grouped.size()
    )
    if numbers is not None:
        found["batch_size"] = at_least(_batch_size(batches["size"].to_numpy(), findings), rows)
    for test in ("primary", "secondary"):
        if f"{test}_duration" in batches:
            timed = batches.dropna(subset=f"{test}_duration")
            hours = timed[f"{test}_duration"].to_numpy() / HOUR
            if len(hours) >= _FEWEST and hours.any():
                found[f"{test}_rate"], found[f"{test}_cv"] = rate_and_cv(hours, int(timed["size"].sum()))
                if hours.max() > _SUSPICIOUSLY_LONG * hours.mean():
                    findings.warnings.append(
                        f"The longest {test} test is {hours.max() / hours.mean():,.0f} times the average. "
                        "If that is a slip, correct it: it inflates the variation."
                    )
    if second := [name for name in batches if name.startswith("secondary")]:
        found["secondary_share"] = proportion(batches[second].notna().any(axis=1).sum(), len(batches), rows)
    if not overlaid:
        _stations(batches, findings, rows)
    if "result" in visits and visits["result"].notna().any():
        _prevalence(visits, batches.assign(lowest=grouped["result"].min()), findings)


def _slack(batches: pd.DataFrame) -> float:
    """How far a start or an end may be out, if it was worked out from a time that was rounded more than it is."""
    steps = [
        step_of(batches[name].to_numpy()) for name in ("arrival", "primary_start", "primary_end") if name in batches
    ]
    return min(max(steps), 60) if max(steps) > min(steps) else 1


def _named_stations(batches: pd.DataFrame) -> int:
    """The most that have a name on one day."""
    named = batches[batches["station"] >= 0]
    when = next((name for name in ("primary_start", "arrival") if name in named), None)
    day = named[when].to_numpy() // DAY if when else np.zeros(len(named))
    return int(np.max(named.groupby(day)["station"].nunique().to_numpy(), initial=0))


def _stations(batches: pd.DataFrame, findings: Findings, rows: int) -> None:
    """The most at work at once, where that is seen to be a limit. Names count only where the times allow them."""
    named = _named_stations(batches) if "station" in batches else 0
    timed = (
        batches.dropna(subset=["primary_start", "primary_end"])
        if {"primary_start", "primary_end"} <= set(batches)
        else batches[:0]
    )
    if len(timed) < _FEWEST:
        findings.estimates |= {"servers": at_least(named, rows)} if named else {}
        return
    start, slack = timed["primary_start"].to_numpy(), _slack(timed)
    end = timed[[name for name in ("primary_end", "secondary_end") if name in timed]].max(axis=1).to_numpy()
    limit, most = ceiling(start, end, slack), int(at_once(start, np.maximum(end - slack, start)).max())
    if limit or named >= most > 1:
        findings.estimates["servers"] = at_least(limit or named, rows)
    else:
        findings.notes.append(f"At most {max(most, 1)} were tested at once, but nothing shows that more could not be.")
    if named and limit and named != limit:
        findings.warnings.append(
            f"The file names {named} stations on one day, but its times show {limit} at work at once."
        )


def _prevalence(visits: pd.DataFrame, batches: pd.DataFrame, findings: Findings) -> None:
    known, pools = visits["result"].dropna(), batches.dropna(subset="result")
    if unknown := len(visits) - len(known):
        findings.warnings.append(
            f"{unknown:,} of {len(visits):,} results are neither positive nor negative, and were not counted."
        )
        if unknown > len(known):  # more likely a word that we do not know than a few lost results
            return
    positive = pools[(pools["result"] == 1) & (pools["size"] > 1)]
    if len(positive) >= _FEWEST and (positive["lowest"] == 1).all():
        findings.warnings.append(
            "Results are the same within every batch, so they were read as results of whole pools."
        )
        findings.estimates["prevalence"] = pooled_prevalence(
            pools["result"].to_numpy(), pools["size"].to_numpy(), len(known)
        )
    else:
        findings.estimates["prevalence"] = proportion(known.sum(), len(known), len(known))
