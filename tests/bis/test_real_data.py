"""The accuracy that the docs promise, on the recordings of Ayllón et al. and NHANES."""

import numpy as np
import pytest

import sensorvet
from sensorvet import bis
from sensorvet.bis.correction import fit_capacitors
from sensorvet.bis.fit.assessment import assess, grade
from sensorvet.bis.fit.tolerances import Tolerances
from sensorvet.bis.fit.training import SHAPELESS
from sensorvet.bis.schema import Quality
from sensorvet.bis.screen import Limits
from sensorvet.bis.simulation import add_noise
from sensorvet.bis.words import run_twin
from support import every_sweep, judge


def test_the_targets_on_another_makers_analyser(builtin, data):
    figures = bis.evaluate_survey(builtin, bis.read_survey(data / "bis/nhanes/BIX_B.csv.xz"))
    good, bad = figures["grades"]["good"], figures["grades"]["bad"]
    assert (good["sweeps"], bad["sweeps"]) == (4479, 162)
    assert bad["bad"] >= 0.95
    assert bad["ok"] <= 0.01
    assert good["bad"] <= 0.01
    whole, *cut = figures["ranges"]
    assert np.all(np.array([*whole["median_difference"].values()]) <= [0.005, 0.01, 0.03])
    assert [each["top_hz"] for each in cut] == [5e5, 2e5, 1e5]
    for each in cut:
        assert each["not_bad"] >= 0.98
        assert each["median_difference"]["rinf"] <= 0.015
        assert each["steps_bad"] >= 0.95


def test_fixed_point_follows_float_on_that_analyser(builtin, data):
    survey = bis.read_survey(data / "bis/nhanes/BIX.csv.xz")
    sweeps = survey.sweeps[::20] + [survey.sweeps[i] for i in np.flatnonzero(survey.grades > 1)]
    tolerances, limits = Tolerances.read(builtin), Limits(1e6, roughness=SHAPELESS)
    floating = [grade(assess(sweep, limits, tolerances), tolerances).quality for sweep in sweeps]
    fixed = run_twin(builtin, sweeps)["quality"]
    assert np.mean((fixed == Quality.BAD) == np.equal(floating, Quality.BAD)) >= 0.995


def test_the_capacitors_fit_never_runs_away(data):
    """Undamped steps did, on a few of these."""
    survey = bis.read_survey(data / "bis/nhanes/BIX_B.csv.xz")
    good = [survey.sweeps[index] for index in np.flatnonzero(survey.grades < 2)]
    assert max(fit.residual for fit in fit_capacitors(good)) < 0.05


def test_a_table_from_the_clean_sweeps_of_one_survey_serves_the_next(data):
    first, second = (bis.read_survey(data / f"bis/nhanes/{n}.csv.xz") for n in ("BIX", "BIX_B"))
    table = bis.train(first.sweeps[:300])
    assert sensorvet.info(table)["usual_delay_ns"] == pytest.approx(4.6, abs=0.5)
    grades = bis.evaluate_survey(table, second)["grades"]
    assert grades["good"]["bad"] <= 0.03
    assert grades["bad"]["bad"] >= 0.95


@pytest.mark.parametrize("top_hz", [5e5, 2e5, 1e5])
def test_a_short_sweep_claims_no_type_that_it_cannot_show(builtin, real, top_hz):
    for series in real:
        hertz, z = series.sweeps[0].frequency_hz, np.array([s.impedance for s in series.sweeps])
        said = {v.label for v in judge(builtin, z[:, hertz <= top_hz], hertz[hertz <= top_hz])}
        assert said & set("ABCDEF") <= {series.label} & {"A"}, series.name
        assert said <= {"clean", "delay"} or series.label == "A"


@pytest.mark.parametrize(
    ("scale", "step", "noise", "least"),
    [(0.1, 1, 0, 0.99), (10, 1, 0, 0.99), (1, 5, 0, 0.98), (1, 1, 5e-4, 0.98)],
)
def test_builtin_keeps_its_verdicts(builtin, real, scale, step, noise, least):
    sweeps = every_sweep(real)
    z = add_noise(np.array([s.impedance for s in sweeps]) * scale, noise, np.random.default_rng(0))
    after = judge(builtin, z[:, ::step], sweeps[0].frequency_hz[::step])
    before = sensorvet.check(builtin, sweeps)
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
    table, builtin, data, name, points, top_hz, z_at_top
):
    (sweep,) = bis.read_sweeps(data / "bis" / "formats" / name)
    got = (len(sweep.impedance), sweep.frequency_hz[-1], sweep.impedance[-1])
    assert got == pytest.approx((points, top_hz, z_at_top))
    assert {sensorvet.check(each, [sweep])[0].verdict for each in (table, builtin)} == {"unknown"}


def test_the_r_l_load_is_read_and_not_judged(table, builtin, data):
    (sweep,) = bis.read_sweeps(data / "bis" / "formats" / "keysight_4294a.txt")
    assert len(sweep.impedance) == 534
    assert sweep.impedance[0] == pytest.approx(1.324238 * np.exp(1j * np.radians(75.85065)))
    for each in (table, builtin):
        assert "inductive" in sensorvet.check(each, [sweep])[0].reason


def test_the_publications_own_layout(builtin, data):
    folder = data / "bis" / "formats"
    options = sensorvet.ReadOptions(
        frequencies=folder / "bare_matrix_rad_per_s.csv", frequency_unit="rad/s"
    )
    sweeps = bis.read_sweeps(folder / "bare_matrix_type_F.csv", options)
    assert sweeps[0].frequency_hz[-1] == pytest.approx(1e6, rel=1e-4)
    assert {verdict.label for verdict in sensorvet.check(builtin, sweeps)} == {"F"}
