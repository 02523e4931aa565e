"""The works of channels, and their float baselines."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from benchmark.work import Baseline, Work, floats
from sensorvet import Signals, channels, load_table
from sensorvet.arrays import Floats
from sensorvet.channels.calibrated import schema as sources
from sensorvet.channels.ecg import features, quantizer
from sensorvet.channels.ecg import schema as ecg_schema
from sensorvet.channels.leads import LEADS
from sensorvet.channels.paper import schema as pairs
from sensorvet.channels.schema import (
    BAND_COUNT,
    BASELINE_BITS,
    MEAN_BITS,
    WEIGHT_BITS,
    Label,
    Limits,
    Shape,
)
from sensorvet.detection.sensor_scores import SCORE_LIMIT, scores_of
from sensorvet.table.kinds import Method
from sensorvet.table.records import pack_records


def _unscreened(work: Work) -> Work:
    """With the screens off, a score is that of the model alone."""
    limits = (replace(each, flat=0, rail=0, swing=0) for each in Limits.read_all(work.table))
    return work._replace(table=work.table.with_sections({Limits.TAG: pack_records(limits)}))


def _float_model(work: Work, rows: Floats) -> bytes:
    """The kernel scales each reading to 16 bits. Float has no need to, so the rows take that."""
    gains = [2.0 ** (BASELINE_BITS - each.shift) for each in Limits.read_all(work.table)]
    return floats(0.5 ** np.array(Shape.read(work.table).bands), rows * gains)


def _paper_baseline(work: Work) -> Baseline:
    table, shape = work.table, Shape.read(work.table)
    rows = table.words(pairs.ROWS_TAG).reshape(-1, shape.width)
    model = _float_model(work, rows / (np.sqrt(table.words(pairs.LEVELS_TAG))[:, None] * 1e3))
    expected = _unscreened(work).records()["f_ratio"] / SCORE_LIMIT
    return Baseline("plain_channels_paper", model, work.counts()[None], expected, shape.window)


def _calibrated_baseline(work: Work) -> Baseline:
    table, shape = work.table, Shape.read(work.table)
    rows = table.words(sources.ROWS_TAG).reshape(-1, shape.width).astype(float)
    directions = table.words(sources.DIRECTIONS_TAG).reshape(-1, shape.width)
    gains = (rows * np.tile(directions, (BAND_COUNT, 1))).sum(axis=1) / 2**sources.GAIN_SHIFT
    logs = np.array([each.scale - each.limit for each in sources.Level.read_all(table)]) / 2**16
    rows *= np.sqrt(2 ** (logs + MEAN_BITS - WEIGHT_BITS) / gains / shape.window)[:, None]
    model, expected = _float_model(work, rows), scores_of(table, _unscreened(work).records())
    return Baseline("plain_channels", model, work.counts()[None], expected, shape.window)


def _ecg_baseline(work: Work) -> Baseline:
    table, offsets, rules, end = work.table, quantizer.feature_offsets(), [], 0
    places = np.frombuffer(table.sections[ecg_schema.TERM_FEATURES_TAG], "<i2")
    weights = np.frombuffer(table.sections[ecg_schema.TERM_WEIGHTS_TAG], "<i2")
    for rule in ecg_schema.Rule.read_all(table):
        own, end = slice(end, end + rule.terms), end + rule.terms
        if not rule.unless and not rule.needs & ecg_schema.AFTER_FAULT:
            real = weights[own] / quantizer.weight_scales(places[own])
            first_target = (rule.targets & -rule.targets).bit_length() - 1
            lead = len(LEADS) if rule.label == Label.SWAPPED else first_target
            start = [lead, rule.bias + real @ offsets[places[own]], rule.terms]
            rules.append(floats(start, np.column_stack([places[own], real])))
    model = floats(0.5 ** np.array(features.BANDS), features.DIRECTIONS, [len(rules)])
    records = work.records()
    expected = np.column_stack([scores_of(table, records), records["swap_score"] / SCORE_LIMIT])
    return Baseline("plain_ecg", model + b"".join(rules), work.counts()[None], expected, work.units)


def _spoiled(ecg: Signals) -> list[Signals]:
    """Noise of its own on every lead takes the most rounds. Steps fill the sums, and runs end."""
    rng, shape = np.random.default_rng(0), ecg.samples.shape
    noisy = ecg.samples + rng.normal(size=shape) * np.geomspace(0.02, 0.4, shape[1])
    noisy[:, ::2] += np.cumsum(rng.normal(size=shape), axis=0)[:, ::2] / 5
    steps = np.repeat(rng.choice([-9, 9, 1e9, np.nan], shape, p=[0.4, 0.4, 0.1, 0.1]), 2, axis=0)
    return [ecg.holding(noisy), ecg.holding(steps[: len(noisy)])]


def _calibrated(method: Method, baseline: Callable[[Work], Baseline]) -> Work:
    table = channels.train(channels.simulate(seed=1), method)
    # A window and the whole of its delay.
    longer = channels.simulate(2, seed=3)
    unit = f"sample of {len(table.sensors)} leads"
    return Work(
        unit, table, channels.simulate(1, seed=2), 500, baseline, [longer, *_spoiled(longer)]
    )


def _ecg() -> Work:
    longer = channels.simulate(10.6, seed=3)
    # Two limb leads leave four to derive.
    hard_cases = [_spoiled(longer)[0], longer.picked([2, 3, *range(6, len(LEADS))])]
    ecg = channels.simulate(10, seed=2)
    return Work(
        "sample of 12 leads", load_table("builtin:ecg"), ecg, 5000, _ecg_baseline, hard_cases
    )


WORKS = {
    "channels": partial(_calibrated, "default", _calibrated_baseline),
    "channels-paper": partial(_calibrated, "paper", _paper_baseline),
    "ecg": _ecg,
}
