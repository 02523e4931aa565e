"""The works of arma, and their float baselines."""

from functools import partial

import numpy as np

from benchmark.work import Baseline, Work, floats
from sensorvet import arma
from sensorvet.arma.adaptive.method import AdaptiveMethod
from sensorvet.arma.quantizer import process_of
from sensorvet.arma.schema import ERROR_BITS
from sensorvet.arma.simulation import FAULTS, GAINS, RATE_HZ, with_fault
from sensorvet.detection.registry import detector_for
from sensorvet.table.kinds import Method


def _baseline(work: Work) -> Baseline:
    table, counts, records = work.table, work.counts(), work.records()
    method = detector_for(table).method
    segment = method.parameters.segment
    test = method.adaptation.gain if isinstance(method, AdaptiveMethod) else None
    model = floats(
        *(np.pad(part, (0, 5 - len(part))) for part in process_of(table)),
        [method.middle, 1 / method.peak, 0.15, 0.05, -0.1, -0.25],
        [test.window, test.step, test.amplitude] if test else [0, 0, 0],
    )
    percent = 100 * records["rms_error"][:1] / 2**ERROR_BITS
    return Baseline("plain_arma", model, counts[None, :segment], percent, segment)


def _work(method: Method) -> Work:
    gait, rng = arma.simulate(20, seed=2), np.random.default_rng(0)
    force = gait.samples[:, 0]
    # The longest call is a faulty sample that ends both a batch and a segment, as 3,999 does.
    long = np.tile(force, 2)
    faulty = [with_fault(long, fault, 3999, force.max(), RATE_HZ, rng) for fault in FAULTS]
    faulty += [with_fault(long, fault, 3500, 0, RATE_HZ, rng) for fault in GAINS]
    faulty.append(np.where(np.arange(len(long)) % 1000 == 998, np.nan, long))
    table = arma.train(arma.simulate(seed=1), method)
    return Work("sample", table, gait, len(force), _baseline, faulty)


WORKS = {"arma": partial(_work, "default"), "arma-paper": partial(_work, "paper")}
