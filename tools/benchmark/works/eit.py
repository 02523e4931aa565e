"""The works of eit, and their float baselines."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from benchmark.work import Baseline, Work, floats
from sensorvet import Signals, Table, eit
from sensorvet.arrays import Floats
from sensorvet.detection.sensor_scores import SCORE_LIMIT
from sensorvet.eit import schema, simulation
from sensorvet.eit.adaptive import schema as adaptive
from sensorvet.eit.adaptive.quantizer import directions_of
from sensorvet.eit.paper import schema as paper

RING, UNIT = eit.Ring(), "frame of 16 electrodes"
# The electrodes in turn, and two updates of the baseline.
FRAMES = 16


def _halfwords(table: Table, tag: str) -> Floats:
    return np.frombuffer(table.sections[tag], "<i2").astype(float)


def _indices(table: Table, *tags: str) -> bytes:
    return b"".join(_halfwords(table, tag).astype("<i4").tobytes() for tag in tags)


def _paper_baseline(work: Work) -> Baseline:
    table, reference = work.table, work.table.words(schema.REFERENCE_TAG)
    model = (
        floats(reference, _halfwords(table, schema.WEIGHTS_TAG) / 2**schema.WEIGHT_BITS / reference)
        + floats(table.matrices(paper.PRECISION_TAG), table.matrices(paper.INVERSES_TAG))
        + _indices(table, schema.RECIPROCALS_TAG, paper.ROTATION_TAG, paper.SETS_TAG)
        + table.sections[paper.Pair.TAG]
    )
    return Baseline(
        "plain_eit_paper", model, work.counts(), work.records()["f_ratio"] / SCORE_LIMIT
    )


def _baseline(work: Work) -> Baseline:
    table = work.table
    noise, powers = np.split(table.words(adaptive.LEVELS_TAG), [len(RING.pairs)])
    model = floats(
        noise / 2**schema.CHANGE_BITS,
        powers / 2**adaptive.POWER_BITS,
        directions_of(table),
        table.words(schema.REFERENCE_TAG),
        adaptive.Settings.read(table).noise_ratio,
        table.matrices(schema.BASIS_TAG),
        table.matrices(schema.FACTORS_TAG),
    ) + _indices(table, schema.MEMBERS_TAG, schema.RECIPROCALS_TAG, adaptive.PEERS_TAG)
    scores = work.records()["scores"][:9, : RING.electrodes] / SCORE_LIMIT
    # The first call copies the calibration, which the kernel does when it is opened.
    return Baseline("plain_eit", model, work.counts()[:9], scores, warm_up=1)


def _noisy(electrodes: Sequence[int], snr_db: float = 5, frames: int = FRAMES) -> Floats:
    sound = eit.simulate(frames=frames, seed=2)
    return simulation.with_noise(RING, sound, electrodes, snr_db, np.random.default_rng(0))


def _three_bad_cases() -> list[Floats]:
    """Open, detached, noisy and swapped electrodes: after sound frames, while learning afresh,
    and as three others are put right."""
    rng, sound = np.random.default_rng(0), eit.simulate(frames=8, seed=2)
    shape = np.exp(np.cos(2 * np.pi * RING.pairs / RING.electrodes).sum(axis=1) / 4)
    cases = []
    for frames in (sound, sound * shape):
        opened, detached = frames, frames
        for electrode in (2, 7, 12):
            opened = simulation.opened(RING, opened, electrode, rng)
            detached = simulation.detached(RING, detached, electrode + 2, rng)
        swapped = simulation.with_noise(
            RING, simulation.swapped(RING, frames, 4, 5), [11], -20, rng
        )
        cases += [np.vstack([frames[:2], each[2:]]) for each in (opened, detached, swapped)]
    # Noise takes longest if just too weak to exclude an electrode: every test then sets some aside.
    for snr_db in (-14, -18, -22):
        first, second = (_noisy(bad, snr_db, 14) for bad in ([2, 7, 12], [4, 9, 14]))
        faulty = np.vstack([sound[:2], first[2:10], second[10:]])
        cases += [faulty, faulty * shape]
    return [*cases, np.vstack([sound[:1], _noisy([3, 4, 5], -20, 10)[1:]])]


def _work(bad: Sequence[int]) -> Work:
    table = eit.train(eit.simulate(seed=1))
    hard_cases = list(map(Signals.of, _three_bad_cases())) if len(bad) == 3 else []
    return Work(UNIT, table, _noisy(bad), FRAMES, None if bad else _baseline, hard_cases)


def _paper() -> Work:
    frames = eit.simulate(frames=2, seed=2)
    return Work(UNIT, eit.train(eit.simulate(seed=1), "paper"), frames, 2, _paper_baseline)


WORKS = {
    "eit": partial(_work, []),
    "eit-one-bad": partial(_work, [4]),
    "eit-three-bad": partial(_work, [2, 7, 12]),
    "eit-paper": _paper,
}
