"""The accuracy that the docs promise, on the recordings of Ayllón et al."""

import numpy as np
import pytest

import sensorvet
from sensorvet import bis
from sensorvet.bis.simulation import add_noise
from support import every_sweep, judge


def assert_fixed_point_follows_float(figures):
    assert figures["float_agreement"] >= 0.998
    assert figures["cole_deviation"] <= 0.005


def test_the_papers_method_under_the_papers_protocol(real):
    schemes = bis.evaluate(real, "paper")["schemes"]
    assert len(schemes["divide-and-conquer"]["random_split"]["errors"]) == 10
    assert schemes["divide-and-conquer"]["random_split"]["median_error"] <= 0.005
    for protocols in schemes.values():
        for figures in protocols.values():
            assert_fixed_point_follows_float(figures)


def test_the_default_method_on_series_it_never_saw(real):
    figures = bis.evaluate(real, seeds=1)["schemes"]["tail"]["series_left_out"]
    assert figures["sweeps"] == 1242
    assert figures["error"] <= 0.06
    assert figures["clean_vs_faulty_error"] <= 0.01
    assert list(figures["lone_series"]) == ["F"]
    assert_fixed_point_follows_float(figures)


@pytest.mark.parametrize(
    ("scale", "step", "noise", "least"),
    [(0.1, 1, 0, 0.97), (10, 1, 0, 0.97), (1, 5, 0, 0.93), (1, 1, 5e-4, 0.93)],
)
def test_builtin_keeps_its_verdicts(table, real, scale, step, noise, least):
    sweeps = every_sweep(real)
    z = add_noise(np.array([s.impedance for s in sweeps]) * scale, noise, np.random.default_rng(0))
    after = judge(table, z[:, ::step], sweeps[0].frequency_hz[::step])
    before = sensorvet.check(table, sweeps)
    kept = np.mean([a.label == b.label for a, b in zip(before, after, strict=True)])
    print(f"scale {scale}, every {step} points, noise {noise}: {kept:.2%} kept")
    assert kept >= least


@pytest.mark.parametrize(
    ("name", "points", "top_hz", "z_at_top"),
    [
        ("Circuit1_EIS_1.z", 48, 5e4, 29.036 + 0.63662j),
        ("exampleDataCHInstruments.txt", 73, 99610, 98.91 - 2.748j),
        ("exampleDataGamry.DTA", 72, 200015.6, 825.8584 - 1367.239j),
    ],
)
def test_electrochemical_sweeps_are_read_and_not_judged(
    table, data, name, points, top_hz, z_at_top
):
    (sweep,) = bis.read_sweeps(data / "bis" / "formats" / name)
    got = (len(sweep.impedance), sweep.frequency_hz[-1], sweep.impedance[-1])
    assert got == pytest.approx((points, top_hz, z_at_top))
    assert sensorvet.check(table, [sweep])[0].verdict == "unknown"


def test_the_r_l_load_is_read_and_not_judged(table, data):
    (sweep,) = bis.read_sweeps(data / "bis" / "formats" / "keysight_4294a.txt")
    assert len(sweep.impedance) == 534
    assert sweep.impedance[0] == pytest.approx(1.324238 * np.exp(1j * np.radians(75.85065)))
    assert "inductive" in sensorvet.check(table, [sweep])[0].reason


def test_the_publications_own_layout(table, data):
    folder = data / "bis" / "formats"
    options = sensorvet.ReadOptions(
        frequencies=folder / "bare_matrix_rad_per_s.csv", frequency_unit="rad/s"
    )
    sweeps = bis.read_sweeps(folder / "bare_matrix_type_F.csv", options)
    assert sweeps[0].frequency_hz[-1] == pytest.approx(1e6, rel=1e-4)
    assert {verdict.label for verdict in sensorvet.check(table, sweeps)} == {"F"}
