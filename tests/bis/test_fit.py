"""The fit of tissue and delay: against the truth, scipy and the float model."""

import numpy as np
import pytest
from scipy.optimize import least_squares

from sensorvet import Table, TableError, bis
from sensorvet.bis import words
from sensorvet.bis.cole import Cole
from sensorvet.bis.fit import fitting, schema
from sensorvet.bis.fit.assessment import assess, grade
from sensorvet.bis.fit.tolerances import Tolerances
from sensorvet.bis.fit.training import SHAPELESS
from sensorvet.bis.schema import STAGES_TAG, Reason
from sensorvet.bis.screen import Limits
from sensorvet.bis.simulation import DISTURBANCES, GRID_HZ, Setup, add_noise, disturb
from sensorvet.twin import Kernel
from support import CLEAN, TISSUE, every_sweep, judge, with_sections, with_word

LIMITS = Limits(1e6, roughness=SHAPELESS)


def fit_of(table, setup, hertz=GRID_HZ):
    (verdict,) = judge(table, setup.measure(hertz), hertz)
    return verdict.details["fit"]


def cole_in(fit):
    return [fit[name] for name in Cole._fields]


@pytest.mark.parametrize("delay_ns", [-30, 0, 45])
@pytest.mark.parametrize(
    "tissue", [TISSUE, Cole(2, 1.7, 8e3, 0.5), Cole(1e6, 2.2e5, 1.5e5, 1), Cole(50, 25, 1e5, 0.6)]
)
@pytest.mark.parametrize(
    "hertz", [np.geomspace(3e3, 1e6, 16), np.geomspace(1e3, 5e5, 1024), np.linspace(2e3, 1e6, 200)]
)
def test_it_recovers_tissue_and_delay_on_any_grid_and_level(builtin, hertz, tissue, delay_ns):
    fit = fit_of(builtin, Setup(tissue, delay=delay_ns * 1e-9), hertz)
    assert cole_in(fit) == pytest.approx(list(tissue), rel=0.006)
    assert fit["delay_ns"] == pytest.approx(delay_ns, abs=0.6)
    assert fit["residual"] < 0.002
    assert not fit["delay_held"]


def test_the_float_model_reaches_the_least_squares_optimum():
    hertz = np.geomspace(5e3, 1e6, 24)
    z = add_noise(Setup(TISSUE, delay=2e-8).measure(hertz), 2e-3, np.random.default_rng(0))
    fit = fitting.fit_bins(fitting.binned(hertz, z), 0, 1e6, Tolerances())

    def errors(p):
        return ((Setup(Cole(*p[:4]), delay=p[4]).measure(hertz) - z) / abs(z)).view(float)

    start = np.array([400, 300, 5e4, 0.8, 1e-8])
    oracle = start * least_squares(lambda p: errors(p * start), np.ones(5)).x
    assert [*fit.cole, fit.delay_s] == pytest.approx(oracle, rel=1e-3, abs=0)


def test_the_kernel_follows_the_float_model(builtin, synthetic):
    rng, tolerances = np.random.default_rng(0), Tolerances.read(builtin)
    sweeps = every_sweep(synthetic)[::4] + [
        bis.Sweep(hertz, disturb(name, hertz, add_noise(TISSUE.at(hertz), 5e-4, rng), rng))
        for name in DISTURBANCES
        for hertz in (GRID_HZ, np.geomspace(500, 2e5, 40))
    ]
    for sweep, result in zip(sweeps, words.run_twin(builtin, sweeps), strict=True):
        found = assess(sweep, LIMITS, tolerances)
        assert result["reason"] == grade(found, tolerances).reason
        assert result["polarised_points"] == found.polarised_points
        assert result["delay_held"] == found.fit.delay_held
        if result["reason"] == Reason.SECOND_ARC:
            # Where no arc fits, the last of the steps may end anywhere.
            continue
        left = [found.residuals.rms, found.residuals.noise]
        assert [result["residual"] / 2**15, result["noise"] / 2**15] == pytest.approx(
            left, 0.04, 5e-5
        )
        if not result["reason"]:
            assert words.cole_of(result, sweep) == pytest.approx(found.cole, rel=3e-3)
            assert result["delay_ps"] == pytest.approx(found.fit.delay_s * 1e12, abs=100)
        if result["margin"] and not result["reason"]:
            assert result["features"] / 2**20 == pytest.approx(found.features, 0.01, 4e-3)


@pytest.mark.parametrize("top_hz", [1e5, 2e5])
def test_a_short_sweep_holds_the_delay_and_says_so(builtin, top_hz):
    hertz = np.geomspace(3e3, top_hz, 40)
    (verdict,) = judge(builtin, Setup(TISSUE, delay=3e-9).measure(hertz), hertz)
    fit = verdict.details["fit"]
    assert (verdict.verdict, verdict.details["quality"]) == ("ok", "good")
    assert (fit["delay_held"], fit["delay_ns"]) == (True, 0)
    assert "delay held" in verdict.details["note"]
    assert verdict.details["judged_to_hz"] == pytest.approx(top_hz)
    assert fit["rinf"] == pytest.approx(TISSUE.rinf, rel=0.01)


def test_a_delay_that_no_tissue_could_fake_is_fitted_even_in_a_short_sweep(builtin):
    hertz, setup = np.geomspace(3e3, 1e5, 40), Setup(TISSUE, delay=1e-7)
    fit = fit_of(builtin, setup, hertz)
    assert not fit["delay_held"]
    assert fit["delay_ns"] == pytest.approx(100, abs=1)
    noisy = add_noise(setup.measure(hertz), 0.015, np.random.default_rng(0))
    assert judge(builtin, noisy, hertz)[0].details["fit"]["delay_held"]


def test_points_beyond_the_tables_top_are_not_judged(builtin):
    hertz = np.append(GRID_HZ, [2e6, 5e6])
    (verdict,) = judge(builtin, [*CLEAN, 1e4, np.nan], hertz)
    assert (verdict.label, verdict.details["judged_to_hz"]) == ("clean", 1e6)


def test_the_c_result_is_in_the_callers_units(builtin):
    z = Setup(TISSUE, delay=2e-8).measure() * np.where(np.arange(256) == 100, 1.05, 1)
    block = np.concatenate([[0, -3], GRID_HZ, z.real * 1e3, z.imag * 1e3]).round()
    (result,) = Kernel(builtin.data).run(block).view(words.GRADED_RESULT)
    got = [result[name] for name in (*Cole._fields, "delay_ps")]
    assert got == pytest.approx([500e3, 330e3, 35e3, 0.7 * 2**24, 20_000], rel=0.01)
    places = [result[name] for name in ("judged_from", "fault_frequency", "judged_to")]
    assert places == [3000, round(GRID_HZ[100]), 1_000_000]
    assert (result["frequency_exponent"], result["impedance_exponent"]) == (0, -3)


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("max_misfit", -1),
        ("max_jump", 2**15),
        ("max_noise", 2**31 - 1),
        ("step_label", 0),
        ("step_label", 8),
        ("step_label", 2**31 - 1),
    ],
)
def test_tolerances_out_of_bounds_are_refused(builtin, field, value):
    with pytest.raises(TableError, match="inconsistent"):
        Table(with_word(builtin, schema.Tolerances.TAG, schema.Tolerances.position(field), value))


@pytest.mark.parametrize(("word", "value"), [(4, 12), (4, -6), (12 + 2 + 2, -1)])
def test_a_stage_cannot_lead_past_the_labels_or_the_stages_or_to_itself(builtin, word, value):
    with pytest.raises(TableError, match="inconsistent"):
        Table(with_word(builtin, STAGES_TAG, word, value))


def test_a_cole_section_of_another_size_or_in_a_paper_table_is_refused(builtin, tables):
    tag = schema.Tolerances.TAG
    with pytest.raises(TableError, match="inconsistent"):
        Table(with_sections(builtin, **{tag: builtin.sections[tag][:-4]}))
    with pytest.raises(TableError, match="this build lacks"):
        Table(with_sections(tables["paper"], **{tag: builtin.sections[tag]}))
