"""Accuracy on sweeps that training never saw, in float and through the fixed-point kernel."""

import logging
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sensorvet.bis.labelled import check_classes, limits_for, ordered_labels
from sensorvet.bis.method import BisTrainer
from sensorvet.bis.paper.selection import select_features
from sensorvet.bis.paper.training import pooled
from sensorvet.bis.paper.tree import SCHEMES, Scheme, first_step
from sensorvet.bis.quantizer import to_table
from sensorvet.bis.reasons import CLEAN, UNKNOWN
from sensorvet.bis.schema import FEATURES
from sensorvet.bis.sweep import Series, Sweep
from sensorvet.bis.training import trainer_for
from sensorvet.bis.words import cole_of, label_of, run_twin
from sensorvet.errors import InputError
from sensorvet.evaluation.splits import drawn, each_left_out
from sensorvet.evaluation.tally import Outcomes, Tally
from sensorvet.progress import track
from sensorvet.reports.parts import Curves, Grid, Part
from sensorvet.table.kinds import Method

DESIGN_SHARE = 0.6
PROTOCOLS = {"series_left_out": "whole series left out", "random_split": "random 60/40 splits"}
FIGURES = {
    "median_error": "median error, fixed point",
    "error": "error, fixed point",
    "float_error": "error, float",
    "clean_vs_faulty_error": "clean against faulty, fixed point",
    "float_agreement": "fixed point agrees with float",
    "cole_deviation": "Cole parameters differ by at most",
}

log = logging.getLogger(__name__)


def split(series: Sequence[Series], seed: int) -> tuple[list[Series], list[Series]]:
    """The paper's design and test sets: each class is split 60/40 by sweep, whatever the series."""
    rng, designed = np.random.default_rng(seed), set[Sweep]()
    for label in ordered_labels(series):
        pool = [sweep for each in series if each.label == label for sweep in each.sweeps]
        designed.update(drawn(pool, DESIGN_SHARE, rng))
    return (
        [replace(each, sweeps=[s for s in each.sweeps if s in designed]) for each in series],
        [replace(each, sweeps=[s for s in each.sweeps if s not in designed]) for each in series],
    )


def _judged(
    trainer: BisTrainer,
    design: Sequence[Series],
    test: Sequence[Series],
    scheme: Scheme,
    seed: int,
) -> Outcomes:
    model = trainer.fit(design, scheme, seed)
    table = to_table(model, {})
    truths, said, said_in_float, deviations = [], [], [], []
    for each in filter(lambda each: each.sweeps, test):
        for sweep, result in zip(each.sweeps, run_twin(table, each.sweeps), strict=True):
            analysis, cole = trainer.analyse_for(model, sweep), cole_of(result, sweep)
            gap = np.abs(np.divide(cole, analysis.cole) - 1).max() if cole and analysis.cole else 0
            truths.append(each.label)
            said.append(label_of(result, table.labels))
            said_in_float.append(model.classify(analysis))
            deviations.append(float(gap))
    truth, fixed, exact = (np.array(labels, str) for labels in (truths, said, said_in_float))
    return {
        "error": fixed != truth,
        "float_error": exact != truth,
        "clean_vs_faulty_error": (fixed == UNKNOWN) | ((fixed == CLEAN) != (truth == CLEAN)),
        "float_agreement": fixed == exact,
        "cole_deviation": deviations,
        "confusion": list(zip(truths, said, strict=True)),
    }


def _confusion(classes: Sequence[str], pairs: list[tuple[str, str]]) -> dict[str, dict[str, int]]:
    """For each true class that was tested, how often each label was said."""
    counts, tested = Counter(pairs), {truth for truth, _ in pairs}
    # The default method has labels of its own too, such as `step`.
    others = sorted({said for _, said in pairs} - {*classes, UNKNOWN})
    return {
        truth: {said: counts[truth, said] for said in (*classes, *others, UNKNOWN)}
        for truth in classes
        if truth in tested
    }


def _tally_for(series: Sequence[Series]) -> Tally:
    confusion = partial(_confusion, ordered_labels(series))
    return Tally("sweeps", cole_deviation=max, confusion=confusion)


def _random_splits(
    trainer: BisTrainer, series: Sequence[Series], scheme: Scheme, seeds: range
) -> dict[str, Any]:
    tally = _tally_for(series)
    for seed in track(seeds, "random splits"):
        tally.add(_judged(trainer, *split(series, seed), scheme, seed), recording=f"seed {seed}")
    if not tally.count("error"):
        raise InputError("too few sweeps to hold any back for testing")
    spread = tally.spread("error", max)
    errors = list(spread["recordings"].values())
    return {"median_error": spread["median"], "errors": errors, **tally.summary()}


def _series_left_out(
    trainer: BisTrainer, series: Sequence[Series], scheme: Scheme, seed: int, lone: Sequence[str]
) -> dict[str, Any] | None:
    """The only series of a class is reported apart, as no table can know its class."""
    tally, apart = _tally_for(series), {}
    for rest, held in track(each_left_out(series), "leaving out each series"):
        if len(labels := ordered_labels(rest)) < 2 or CLEAN not in labels:
            continue
        outcomes = _judged(trainer, rest, [held], scheme, seed)
        if held.label in lone:
            apart[held.label] = dict(Counter(said for _, said in outcomes["confusion"]))
        else:
            tally.add(outcomes)
    return {**tally.summary(), "lone_series": apart} if tally.count("error") else None


def _curve(
    trainer: BisTrainer, series: Sequence[Series], scheme: Scheme, seed: int
) -> list[dict[str, Any]]:
    design, _ = split(series, seed)
    features, labels = pooled(trainer.groups(design, limits_for(design)))
    classes = first_step(labels, scheme)[1]
    points = []
    for most in track(range(1, FEATURES + 1), "error against feature count"):
        _, rates = select_features(features, classes, most, np.random.default_rng(seed))
        points.append({"features": most, "mean": float(rates.mean()), "std": float(rates.std())})
    return points


def evaluate(
    series: Sequence[Series],
    method: Method = "default",
    *,
    seed: int = 0,
    seeds: int = 10,
    features: int | None = None,
    curve: bool = False,
) -> dict[str, Any]:
    """Both protocols for each scheme of a method. Errors are fractions, and `unknown` is one."""
    check_classes(series)
    if curve and method != "paper":
        raise InputError("--curve goes with --method paper")
    trainer = trainer_for(method, features, seed)
    counts = Counter(each.label for each in series)
    lone = [label for label in ordered_labels(series) if counts[label] == 1]
    for label in lone:
        log.warning("class %s has only one series, so it cannot be tested on a new one", label)
    schemes = {}
    for scheme in SCHEMES if method == "paper" else SCHEMES[:1]:
        schemes[scheme if method == "paper" else "tail"] = {
            "series_left_out": _series_left_out(trainer, series, scheme, seed, lone),
            "random_split": _random_splits(trainer, series, scheme, range(seed, seed + seeds)),
            **({"curve": _curve(trainer, series, scheme, seed)} if curve else {}),
        }
    return {"kind": "bis", "method": method, "series": dict(counts), "schemes": schemes}


def _confusion_grid(title: str, confusion: Mapping[str, Mapping[str, int]], shaded: bool) -> Grid:
    header = ("true \\ said", *next(iter(confusion.values())))
    rows = ((truth, *counts.values()) for truth, counts in confusion.items())
    return Grid(title, [header, *rows], shaded)


def _protocol_parts(title: str, figures: Mapping[str, Any]) -> Iterator[Part]:
    rows = [(text, f"{figures[key]:.2%}") for key, text in FIGURES.items() if key in figures]
    yield Grid(title, [("verdicts", f"{figures['sweeps']:,}"), *rows])
    yield _confusion_grid(f"{title}: confusion", figures["confusion"], shaded=True)
    for label, said in figures.get("lone_series", {}).items():
        apart = f"apart: the only series of {label}, with no {label} to train on"
        yield _confusion_grid(apart, {label: said}, shaded=False)


def parts(figures: Mapping[str, Any]) -> Iterator[Part]:
    for scheme, results in figures["schemes"].items():
        for key, protocol in PROTOCOLS.items():
            if results[key]:
                yield from _protocol_parts(f"{scheme}, {protocol}", results[key])
        if curve := results.get("curve"):
            series = {name: [point[name] for point in curve] for name in ("mean", "std")}
            title = f"{scheme}, first stage: 5-fold error on one design set, float"
            yield Curves(title, "features", [point["features"] for point in curve], series)
