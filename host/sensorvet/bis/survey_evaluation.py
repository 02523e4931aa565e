"""A table against the fits and grades of another maker's analyser, through the kernel."""

from collections.abc import Iterator, Sequence
from typing import TypedDict

import numpy as np

from sensorvet.arrays import Floats, Records
from sensorvet.bis.faults import with_steps
from sensorvet.bis.reading import Survey
from sensorvet.bis.reasons import UNKNOWN
from sensorvet.bis.schema import LOG_BITS, MIN_POINTS, Quality
from sensorvet.bis.sweep import Sweep
from sensorvet.bis.verdicts import in_hertz
from sensorvet.bis.words import run_twin
from sensorvet.detection.methods import folder_of
from sensorvet.errors import InputError
from sensorvet.evaluation.tables import grid, shares
from sensorvet.evaluation.tally import Outcomes, Tally, called, frequencies, mean
from sensorvet.progress import track
from sensorvet.reports.parts import Part
from sensorvet.table import Table

GRADES = {"good": (0, 1), "marginal": (2,), "bad": (3, 4, 5)}
GRADE_TITLES = {"good": "0 or 1", "marginal": "2", "bad": "3 to 5"}
CUTS_HZ = (500e3, 200e3, 100e3)


class Shares(TypedDict):
    """Of the sweeps with some of the maker's grades."""

    sweeps: int
    good: float
    correctable: float
    bad: float
    ok: float
    labels: dict[str, int]


class Range(TypedDict):
    """Of the maker's good sweeps, up to one frequency. Differences are from the maker's fit."""

    top_hz: float
    not_bad: float
    delay_held: float
    median_difference: dict[str, float]
    percentile_95_difference: dict[str, float]
    steps_bad: float


class SurveyFigures(TypedDict):
    grades: dict[str, Shares]
    ranges: list[Range]


def _graded(results: Records, labels: Sequence[str]) -> Outcomes:
    return {
        "good": results["quality"] == Quality.GOOD,
        "correctable": results["quality"] == Quality.CORRECTABLE,
        "bad": results["quality"] == Quality.BAD,
        "ok": called("ok", results),
        "labels": np.take([*labels, UNKNOWN], results["label"]),
    }


def _percentiles(differences: Floats, rank: int) -> dict[str, float]:
    values = np.nanpercentile(differences, rank, axis=0).tolist()
    return dict(zip(("r0", "rinf", "fc"), values, strict=True))


def _range(table: Table, good: Sequence[Sweep], makers: Floats, points: int, seed: int) -> Range:
    frequency_hz = good[0].frequency_hz[:points]
    ohms = np.array([sweep.impedance[:points] for sweep in good])
    results, after_step = (
        run_twin(table, [Sweep(frequency_hz, z) for z in each])
        for each in (ohms, with_steps(ohms, np.random.default_rng(seed)))
    )
    ohm = 10.0 ** results["impedance_exponent"]
    fits = [results["r0"] * ohm, results["rinf"] * ohm, 2 ** (results["log2_fc_hz"] / 2**LOG_BITS)]
    # A sweep that was not fitted counts, with a difference of 100%.
    differences = np.abs(np.transpose(fits) / makers - 1)
    return {
        "top_hz": float(frequency_hz[-1]),
        "not_bad": mean(results["quality"] != Quality.BAD),
        "delay_held": mean(results["delay_held"]),
        "median_difference": _percentiles(differences, 50),
        "percentile_95_difference": _percentiles(differences, 95),
        "steps_bad": mean(after_step["quality"] == Quality.BAD),
    }


def evaluate_survey(table: Table, survey: Survey, seed: int = 0) -> SurveyFigures:
    """Compare `table` with the maker on whole and on shortened sweeps. Shares are fractions.

    `seed` places the synthetic steps.
    """
    if table.kind != "bis" or folder_of(table).name != "fit":
        raise InputError("this table does not grade sweeps; use builtin:bis, or train a new one")
    results, tally = run_twin(table, survey.sweeps), Tally("sweeps", labels=frequencies)
    for name, grades in GRADES.items():
        tally.add(_graded(results[np.isin(survey.grades, grades)], table.labels), name)
    compared = np.isin(survey.grades, GRADES["good"]) & (survey.fits > 0).all(axis=1)
    if not compared.any():
        raise InputError("no sweep has the maker's grade 0 or 1 and a fit to compare with")
    good = [survey.sweeps[index] for index in np.flatnonzero(compared)]
    frequency_hz = good[0].frequency_hz
    cuts = {len(frequency_hz), *np.searchsorted(frequency_hz, CUTS_HZ, "right").tolist()}
    return {
        "grades": tally.without_empty().summaries(),
        "ranges": [
            _range(table, good, survey.fits[compared], points, seed)
            for points in track(sorted(cuts, reverse=True), "shortening the sweeps")
            if points >= MIN_POINTS
        ],
    }


def parts(name: str, figures: SurveyFigures) -> Iterator[Part]:
    yield grid(
        f"{name}: quality against the maker's grade",
        [(GRADE_TITLES[grade], each) for grade, each in figures["grades"].items()],
        [("sweeps", "{sweeps:,}"), *shares("good", "correctable", "bad", ok="verdict ok")],
        corner="maker's grade",
    )
    yield grid(
        f"{name}: grades 0 and 1; median (95th percentile) difference from the maker's fit",
        [(in_hertz(each["top_hz"]), each) for each in figures["ranges"]],
        [
            *shares("not_bad"),
            ("R0", "{median_difference[r0]:.2%} ({percentile_95_difference[r0]:.1%})"),
            ("Rinf", "{median_difference[rinf]:.2%} ({percentile_95_difference[rinf]:.1%})"),
            ("fc", "{median_difference[fc]:.2%} ({percentile_95_difference[fc]:.1%})"),
            *shares("delay_held", steps_bad="synthetic 3% step: bad"),
        ],
        corner="cut at",
    )
