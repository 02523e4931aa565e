"""What builtin:bis says of synthetic sweeps: use it, correct it, or measure again."""

import numpy as np
import pytest

import sensorvet
from sensorvet import bis
from sensorvet.bis.cole import Cole
from sensorvet.bis.fit.assessment import assess, grade
from sensorvet.bis.fit.tolerances import Tolerances
from sensorvet.bis.fit.training import SHAPELESS
from sensorvet.bis.reasons import EXPLANATIONS
from sensorvet.bis.schema import Reason
from sensorvet.bis.screen import Limits
from sensorvet.bis.simulation import GRID_HZ, Setup, add_noise
from support import CLEAN, TISSUE, judge

S = 2j * np.pi * GRID_HZ
HZ = np.geomspace(5e3, 1e6, 50)
PLACES = np.arange(50)
RNG = np.random.default_rng(0)
LOW = np.geomspace(10, 1e6, 100)
TWO_FREQUENCIES = np.repeat([1e4, 1e6], 8)
REFUSED = {
    "missing": (Reason.MISSING, np.where(GRID_HZ[9] == GRID_HZ, np.nan, CLEAN)),
    "infinite": (Reason.CLIPPED, np.where(GRID_HZ[9] == GRID_HZ, np.inf, CLEAN)),
    "R clipped": (Reason.CLIPPED, np.minimum(CLEAN.real, 470) + 1j * CLEAN.imag),
    "X clipped": (Reason.CLIPPED, CLEAN.real + 1j * np.maximum(CLEAN.imag, -48)),
    "|Z| clipped": (Reason.CLIPPED, CLEAN * np.minimum(1, 470 / abs(CLEAN))),
    "open": (Reason.OPEN, add_noise(1 / (S * 1e-11), 1e-2, RNG)),
    "short": (Reason.SHORT, add_noise(0.05 + S * 1e-8, 0.1, RNG)),
    "resistor": (Reason.RESISTOR, 470 + 0 * S),
    "resistor behind a delay": (Reason.RESISTOR, 470 * np.exp(-S * 5e-8)),
    "noisy resistor": (Reason.NOISY, add_noise(470 + 0 * S, 0.01, RNG)),
    "wrong sign": (Reason.INDUCTIVE, CLEAN.conj()),
    "backwards": (Reason.NO_ARC, CLEAN[::-1]),
    "parallel RC": (Reason.NOT_TISSUE, 1 / (1e-4 + S * 1e-10)),
    "shunted resistor": (Reason.NOT_TISSUE, 1 / (1 / 470 + S * 5e-10)),
    "slow arc": (Reason.NOT_TISSUE, Cole(500, 330, 300, 0.8).at(LOW), LOW),
    "stops low": (Reason.STOPS_LOW, CLEAN[:140], GRID_HZ[:140]),
    "stops before the arc": (Reason.STOPS_LOW, Cole(500, 200, 3e6, 0.7).at(GRID_HZ)),
    "starts past the arc": (Reason.STARTS_HIGH, Cole(900, 400, 1e4, 0.7).at(HZ[20:]), HZ[20:]),
    "two frequencies": (
        Reason.SPARSE,
        add_noise(TISSUE.at(TWO_FREQUENCIES), 1e-3, RNG),
        TWO_FREQUENCIES,
    ),
    "gigaohm": (Reason.OPEN, CLEAN * 1e7),
    "zero": (Reason.SHORT, 0 * CLEAN),
    "resistor and stray": (Reason.RESISTOR, add_noise(1 / (1 / 470 + S * 2e-11), 1e-3, RNG)),
    "noise": (Reason.NOISY, add_noise(100 + 0 * S, 1, RNG) - 100),
    "coil": (Reason.INDUCTIVE, 100 + S * 1e-4),
}


@pytest.fixture
def said(builtin):
    def check(z, hertz=HZ):
        (verdict,) = judge(builtin, z, hertz)
        return verdict

    return check


def outcome(verdict):
    return verdict.verdict, verdict.label, verdict.details["quality"]


@pytest.mark.parametrize("case", REFUSED)
def test_unknown_with_a_reason(builtin, case):
    reason, z, *grid = REFUSED[case]
    sweeps = bis.sweeps(*grid or [GRID_HZ], z)
    (verdict,) = sensorvet.check(builtin, sweeps)
    assert outcome(verdict) == ("unknown", "unknown", "bad")
    assert verdict.reason == EXPLANATIONS[reason]
    assert {"fit", "judged_to_hz"} <= verdict.details.keys()
    tolerances = Tolerances.read(builtin)
    found = assess(sweeps[0], Limits(1e6, roughness=SHAPELESS), tolerances)
    assert grade(found, tolerances).reason == reason


@pytest.mark.parametrize("picofarad", [100, 200, 300, 1000])
def test_a_resistor_with_stray_capacitance_is_no_tissue(said, picofarad):
    assert said(1 / (1 / 470 + S * picofarad * 1e-12), GRID_HZ).verdict == "unknown"


@pytest.mark.parametrize("points", [28, 35, 50])
@pytest.mark.parametrize("size", [0.97, 1.03])
def test_a_step_anywhere_is_bad_and_placed(said, points, size):
    for at in range(1, points):
        z = TISSUE.at(HZ) * np.where(at <= PLACES, size, 1)
        verdict = said(z[:points], HZ[:points])
        assert outcome(verdict) == ("fault", "step", "bad")
        assert verdict.details["fault_hz"] == pytest.approx(HZ[at])


@pytest.mark.parametrize("factor", [1.05, np.exp(0.04j), 0, 3])
def test_an_outlier_is_bad_and_placed(said, factor):
    # A gross one next to either end leaves R with no fall, and the verdict `unknown`.
    for at in (1, 17, 48, 30) if abs(factor - 1) < 0.1 else (17, 30):
        verdict = said(TISSUE.at(HZ) * np.where(at == PLACES, factor, 1))
        assert outcome(verdict) == ("fault", "outlier", "bad")
        assert verdict.details["fault_hz"] == pytest.approx(HZ[at])
    assert verdict.reason == "an outlier, at 128 kHz: measure again"


def test_a_step_under_the_limit_passes(said):
    assert said(TISSUE.at(HZ) * np.where(PLACES >= 45, 1.012, 1)).details["quality"] != "bad"


@pytest.mark.parametrize("hertz", [HZ, GRID_HZ, np.linspace(5e3, 1e5, 64)])
def test_noise_is_measured_and_bad_only_past_the_limit(builtin, hertz):
    rng = np.random.default_rng(1)
    quiet, loud = (
        judge(builtin, add_noise(np.tile(TISSUE.at(hertz), (40, 1)), level, rng), hertz)
        for level in (0.004, 0.01)
    )
    assert np.mean([each.details["fit"]["noise"] for each in quiet]) == pytest.approx(0.004, 0.07)
    assert not any(each.details["quality"] == "bad" for each in quiet)
    assert np.mean([each.label == "clean" for each in quiet]) >= 0.9
    assert {outcome(each) for each in loud} == {("fault", "noise", "bad")}


@pytest.mark.parametrize("fc", [4e4, 7.5e5])
def test_a_second_hump_is_bad(said, fc):
    verdict = said(
        TISSUE.at(HZ) + 60 / (1 + (HZ / fc) ** 6) - 30j * np.exp(-9 * np.log(HZ / fc) ** 2)
    )
    assert outcome(verdict)[::2] == ("fault", "bad")
    assert "second arc" in verdict.reason
    assert fc / 2 < verdict.details["fault_hz"] < 2 * fc


def test_slow_movement_is_bad_without_any_jump(said):
    verdict = said(TISSUE.at(HZ) * (1 + 0.015 * np.sin(PLACES / 3)))
    assert outcome(verdict)[::2] == ("fault", "bad")
    assert "second arc" in verdict.reason


@pytest.mark.parametrize(("lowest_hz", "ohms"), [(40, 3000), (1e3, 25)])
def test_polarised_points_are_named_and_left_out(said, lowest_hz, ohms):
    """The first sweep has a valley of -X. Only the second one's residuals show it."""
    hertz = np.geomspace(lowest_hz, 1e6, 120)
    verdict = said(TISSUE.at(hertz) + ohms * (1j * hertz / lowest_hz) ** -1, hertz)
    details = verdict.details
    assert outcome(verdict) == ("ok", "clean", "correctable")
    assert details["judged_from_hz"] == pytest.approx(hertz[details["polarised_points"]], 1e-4)
    assert 2e3 < details["judged_from_hz"] < 1.5e4
    assert "polarised" in details["note"]
    assert details["fit"]["rinf"] == pytest.approx(TISSUE.rinf, rel=0.03)


def test_no_point_near_the_arcs_peak_is_left_out_as_polarised(said):
    hertz = np.geomspace(300, 1e6, 100)
    details = said(Cole(500, 330, 8e3, 1).at(hertz) + 10 / (1j * hertz / 300), hertz).details
    assert details["polarised_points"] > 0
    assert details["judged_from_hz"] < details["fit"]["fc"] / 2


def test_strong_polarisation_leaves_the_points_from_a_third_of_fc(said):
    hertz = np.geomspace(2e3, 1e6, 100)
    details = said(TISSUE.at(hertz) + 50 * (1j * hertz / 2e3) ** -1, hertz).details
    assert details["polarised_points"] > 0
    assert details["judged_from_hz"] < details["fit"]["fc"] / 3


def test_tissue_with_noise_of_2_percent_is_bad(said):
    z = add_noise(CLEAN, 0.02, np.random.default_rng(0))
    assert outcome(said(z, GRID_HZ)) == ("fault", "noise", "bad")


def test_an_arc_that_is_still_rising_at_the_top_is_no_hook(said):
    assert outcome(said(Cole(500, 300, 1.2e6, 0.7).at(HZ))) == ("ok", "clean", "good")


def test_a_few_equal_readings_at_the_peak_are_no_rail(said):
    z = np.round(TISSUE.at(HZ), 2)
    z.imag[17:21] = z.imag.min() - 1 - np.arange(4) * 0.02
    assert outcome(said(z)) == ("ok", "clean", "good")


def test_a_reactance_that_never_turns_inductive_is_not_type_e(said):
    for fc in (500, 2e3, 1e4):
        for rinf in (1e3, 1e5):
            hertz = np.geomspace(40, 1e6, 120)
            verdict = said(Cole(4e5, rinf, fc, 1).at(hertz), hertz)
            assert verdict.label in ("clean", "unknown")
    # A trend through these readings crosses the axis, but none of them does.
    z = Setup(TISSUE, delay=-1e-8).measure(GRID_HZ)
    assert z.imag[-1] > 0
    assert said(z, GRID_HZ).label == "E"
    assert said(z.real + 1j * np.minimum(z.imag, -0.3 * RNG.random(256)), GRID_HZ).label != "E"


def test_each_type_agrees_with_its_description(builtin):
    rng, seen = np.random.default_rng(2), set()
    for _ in range(400):
        tissue = Cole(500, rng.uniform(200, 420), 10 ** rng.uniform(3.7, 5.5), rng.uniform(0.5, 1))
        z = Setup(tissue, 0, rng.normal(0, 1.5e-8), rng.choice([0, 0.02])).measure()
        seen.add(label := judge(builtin, z)[0].label)
        assert label not in "ABC" or z.imag[-1] < z.imag[-2]
        assert label not in "EF" or z.imag[-1] > 0
        assert label not in "DF" or z.real[-1] > z.real[-2]
    assert seen >= set("ABCDEF")


def test_a_delay_without_a_type_is_correctable(said):
    hertz = HZ[HZ < 5e5]
    outcomes = [
        outcome(said(Setup(TISSUE, delay=ns * 1e-9).measure(hertz), hertz)) for ns in (5, -20)
    ]
    assert outcomes == [("ok", "clean", "good"), ("fault", "delay", "correctable")]


def test_a_short_sweep_shows_only_a_strong_hook(said):
    hertz = HZ[HZ < 5e5]
    labels = [said(Setup(TISSUE, pf * 1e-12).measure(hertz), hertz).label for pf in (50, 200)]
    assert labels == ["delay", "A"]


def test_a_hook_too_strong_for_a_delay_is_bad_but_an_equal_delay_is_not(said):
    hook, delay = (
        said(Setup(TISSUE, 2e-10).measure(HZ)),
        said(Setup(TISSUE, delay=6e-8).measure(HZ)),
    )
    assert (outcome(hook), outcome(delay)) == (("fault", "A", "bad"), ("fault", "A", "correctable"))
    assert 0.006 < hook.details["fit"]["residual"] < 0.012


def test_part_of_a_sweep_is_unknown(builtin):
    sweeps = [bis.Sweep(HZ[:9], TISSUE.at(HZ[:9])), *bis.sweeps(HZ, TISSUE.at(HZ))]
    first, second = sensorvet.check(builtin, sweeps)
    assert (first.verdict, second.verdict) == ("unknown", "ok")
    assert "has 9" in first.reason
