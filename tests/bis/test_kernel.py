"""The C kernel against the float model, and what it refuses to judge."""

import numpy as np
import pytest

import sensorvet
from sensorvet import bis
from sensorvet.bis import words
from sensorvet.bis.cole import Cole
from sensorvet.bis.paper.features import band_errors
from sensorvet.bis.reasons import EXPLANATIONS
from sensorvet.bis.schema import Reason
from sensorvet.bis.screen import Limits
from sensorvet.bis.simulation import GRID_HZ, add_noise
from sensorvet.compat.bis.tail_model import analyse
from sensorvet.twin import Kernel
from support import CLEAN, TISSUE, every_sweep, judge, with_sections

S = 2j * np.pi * GRID_HZ
RNG = np.random.default_rng(0)
WITH_A_GAP = np.append(GRID_HZ[:100], 1e6)
REFUSED = {
    "missing": (Reason.MISSING, np.where(GRID_HZ[9] == GRID_HZ, np.nan, CLEAN)),
    "infinite": (Reason.CLIPPED, np.where(GRID_HZ[9] == GRID_HZ, np.inf, CLEAN)),
    "R clipped": (Reason.CLIPPED, np.minimum(CLEAN.real, 470) + 1j * CLEAN.imag),
    "X clipped": (Reason.CLIPPED, CLEAN.real + 1j * np.maximum(CLEAN.imag, -48)),
    "|Z| clipped": (Reason.CLIPPED, CLEAN * np.minimum(1, 470 / abs(CLEAN))),
    "open leads": (Reason.OPEN, add_noise(1 / (S * 1e-11), 1e-2, RNG)),
    "gigaohm": (Reason.OPEN, CLEAN * 1e7),
    "zero": (Reason.SHORT, 0 * CLEAN),
    "shorted leads": (Reason.SHORT, add_noise(0.05 + S * 1e-8, 0.1, RNG)),
    "resistor": (Reason.RESISTOR, 470 + 0 * S),
    "resistor and stray": (Reason.RESISTOR, add_noise(1 / (1 / 470 + S * 2e-11), 1e-3, RNG)),
    "noise": (Reason.NOISY, add_noise(100 + 0 * S, 1, RNG) - 100),
    "noisy tissue": (Reason.NOISY, add_noise(CLEAN, 0.02, RNG)),
    "coil": (Reason.INDUCTIVE, 100 + S * 1e-4),
    "wrong sign": (Reason.INDUCTIVE, CLEAN.conj()),
    "backwards": (Reason.NO_ARC, CLEAN[::-1]),
    "parallel RC": (Reason.NOT_TISSUE, 1 / (1e-4 + S * 1e-10)),
    "stops low": (Reason.STOPS_LOW, CLEAN[:230], GRID_HZ[:230]),
    "starts high": (Reason.STARTS_HIGH, CLEAN[150:], GRID_HZ[150:]),
    "gap": (Reason.SPARSE, TISSUE.at(WITH_A_GAP), WITH_A_GAP),
}


@pytest.mark.parametrize("case", REFUSED)
def test_unknown_with_a_reason(table, case):
    reason, z, *grid = REFUSED[case]
    sweeps = bis.sweeps(*grid or [GRID_HZ], z)
    (verdict,) = sensorvet.check(table, sweeps)
    assert (verdict.verdict, verdict.label) == ("unknown", "unknown")
    assert verdict.reason == EXPLANATIONS[reason]
    modelled = analyse(sweeps[0], "default", Limits(1e6)).reason
    assert modelled == (Reason.JUDGED if reason == Reason.NOT_TISSUE else reason)


def test_a_straight_line_cannot_be_fitted(tables):
    (verdict,) = judge(tables["paper"], np.linspace(500 - 10j, 300 - 90j, 256))
    assert verdict.reason == EXPLANATIONS[Reason.NO_ARC]


@pytest.mark.parametrize("method", ["default", "paper"])
def test_features_and_fit_match_the_float_model(tables, synthetic, method):
    sweeps, table = every_sweep(synthetic), tables[method]
    if method == "paper":
        every_feature = np.concatenate([[31, 2], range(31), [0] * 33, [1] + [0] * 32]).astype("<i4")
        table = sensorvet.Table(with_sections(table, STGS=every_feature.tobytes()))
    for sweep, result in zip(sweeps, words.run_twin(table, sweeps), strict=True):
        analysis = analyse(sweep, method, Limits(1e6))
        # The kernel's own fit, since the least shift of fc can move a point to the next band.
        own_fit = band_errors(sweep.frequency_hz, sweep.impedance, words.cole_of(result, sweep))
        expected = own_fit if method == "paper" else analysis.features
        assert result["features"] / 2**20 == pytest.approx(expected, abs=2e-3)
        assert words.cole_of(result, sweep) == pytest.approx(analysis.cole, rel=5e-3)


@pytest.mark.parametrize("method", ["default", "paper"])
@pytest.mark.parametrize("r0", [1, 500, 1e6])
@pytest.mark.parametrize("points", [16, 50, 1024])
@pytest.mark.parametrize(
    ("space", "low", "high"), [(np.geomspace, 100, 5e6), (np.linspace, 4e3, 1e6)]
)
def test_one_table_serves_any_grid_and_level(tables, method, r0, points, space, low, high):
    truth, grid = Cole(r0, 0.6 * r0, 4e4, 0.75), space(low, high, points)
    (verdict,) = judge(tables[method], truth.at(grid), grid)
    assert [verdict.details[name] for name in Cole._fields] == pytest.approx(truth, rel=1e-3)
    assert verdict.label == "clean" if method == "default" else verdict.verdict != "unknown"


def test_the_long_plateau_of_a_test_circuit_is_no_rail(table, builtin):
    grid = np.geomspace(100, 1e6, 200)
    z = np.round(Cole(600, 400, 9e4, 1).at(grid), 2)
    assert [judge(each, z, grid)[0].label for each in (table, builtin)] == ["clean"] * 2


def test_results_are_in_the_callers_units(table):
    block = np.concatenate([[0, -3], GRID_HZ, CLEAN.real * 1e3, CLEAN.imag * 1e3]).round()
    (result,) = Kernel(table.data).run(block).view(words.RESULT)
    got = [result[name] for name in Cole._fields]
    assert got == pytest.approx([500e3, 330e3, 35e3, 0.7 * 2**24], rel=2e-4)
