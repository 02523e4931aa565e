"""The floors of bis: on NHANES, on the labelled series, and of the fit on synthetic sweeps."""

import numpy as np
import pytest

import sensorvet
from accuracy.floors import at_least, at_most, fails_today, spread
from figures.bis import SERIES, SURVEY
from sensorvet.bis import words
from sensorvet.bis.cole import Cole
from sensorvet.bis.fit.assessment import assess
from sensorvet.bis.fit.training import SHAPELESS
from sensorvet.bis.screen import Limits
from sensorvet.compat.bis.sections import tolerances_of
from sensorvet.twin import Kernel
from support import CLEAN, GRID_HZ, TISSUE, every_sweep, judge

TABLE = sensorvet.load_table("builtin:bis")
PAPER_SCHEMES = ("divide-and-conquer", "all-at-once")
WITH_A_GAP = np.append(GRID_HZ[:100], 1e6)


@pytest.fixture
def survey(evaluated):
    (figures,) = evaluated(SURVEY)["nhanes"].values()
    return figures["grades"], {each["top_hz"]: each for each in figures["ranges"]}


@pytest.fixture
def protocols(evaluated):
    """Of a scheme. That of the default method is `tail`."""
    return lambda name: evaluated(SERIES + " --method paper" * (name != "tail"))["schemes"][name]


def errors_of(fitted, truth):
    return dict(zip(Cole._fields, np.abs(np.divide(fitted, truth) - 1), strict=True))


def fit_errors(hertz, truth):
    (verdict,) = judge(TABLE, truth.at(hertz), hertz)
    return errors_of([verdict.details[name] for name in Cole._fields], truth)


def test_the_makers_grades(survey):
    good, marginal, bad = (survey[0][name] for name in ("good", "marginal", "bad"))
    assert (good["sweeps"], marginal["sweeps"], bad["sweeps"]) == (4479, 68, 162)
    at_most(good, bad=0.009)
    at_least(good, good=0.716, ok=0.716)
    at_least(marginal, bad=0.926)
    at_most(marginal, good=0, ok=0)
    at_least(bad, bad=0.962)
    at_most(bad, good=0, ok=0)


@pytest.mark.parametrize(
    ("top_hz", "not_bad", "steps_bad"),
    [(1e6, 0.991, 0.998), (5e5, 0.998, 1), (2e5, 0.996, 1), (1e5, 0.996, 1)],
)
def test_good_sweeps_kept_and_synthetic_steps_found(survey, top_hz, not_bad, steps_bad):
    at_least(survey[1][top_hz], not_bad=not_bad, steps_bad=steps_bad)


def test_the_delay_is_held_in_short_sweeps_only(survey):
    at_most(survey[1][1e6], delay_held=0)
    at_most(survey[1][5e5], delay_held=0)
    at_least(survey[1][2e5], delay_held=0.996)
    at_least(survey[1][1e5], delay_held=0.988)


@pytest.mark.parametrize(
    ("top_hz", "rank", "r0", "rinf", "fc"),
    [
        (1e6, "median", 0.0014, 0.0059, 0.015),
        (1e6, "percentile_95", 0.0070, 0.028, 0.090),
        (5e5, "median", 0.0024, 0.0057, 0.024),
        (5e5, "percentile_95", 0.0051, 0.016, 0.055),
        (2e5, "median", 0.0011, 0.0078, 0.032),
        (2e5, "percentile_95", 0.0077, 0.078, 0.352),
        (1e5, "median", 0.0041, 0.0078, 0.026),
        (1e5, "percentile_95", 0.0068, 0.037, 0.153),
    ],
)
def test_differences_from_the_makers_fit(survey, top_hz, rank, r0, rinf, fc):
    at_most(survey[1][top_hz][f"{rank}_difference"], r0=r0, rinf=rinf, fc=fc)


@pytest.mark.parametrize(
    ("scheme", "error", "clean_vs_faulty"),
    [("tail", 0.017, 0), ("divide-and-conquer", 0.51, 0.336), ("all-at-once", 0.41, 0.202)],
)
def test_errors_on_series_left_out(protocols, scheme, error, clean_vs_faulty):
    figures = protocols(scheme)["series_left_out"]
    assert (figures["sweeps"], list(figures["lone_series"])) == (1242, ["F"])
    at_most(figures, error=error, clean_vs_faulty_error=clean_vs_faulty)


@pytest.mark.parametrize(
    ("scheme", "median", "worst"),
    [("tail", 0, 0), ("divide-and-conquer", 0.004, 0.014), ("all-at-once", 0.067, 0.073)],
)
def test_errors_over_ten_random_splits(protocols, scheme, median, worst):
    errors = protocols(scheme)["random_split"]["errors"]
    assert len(errors) == 10
    at_most(spread(errors, max), median=median, worst=worst)


@pytest.mark.parametrize("protocol", ["series_left_out", "random_split"])
@pytest.mark.parametrize(
    ("scheme", "agreement", "cole_deviation"),
    [("tail", 0.999, 0.012), *((each, 0.998, 0.0006) for each in PAPER_SCHEMES)],
)
def test_fixed_point_follows_float(protocols, scheme, protocol, agreement, cole_deviation):
    at_least(protocols(scheme)[protocol], float_agreement=agreement)
    at_most(protocols(scheme)[protocol], cole_deviation=cole_deviation)


@pytest.mark.parametrize(
    ("hertz", "most"),
    [(GRID_HZ[:230], 0.001), (GRID_HZ[150:], 0.002), (WITH_A_GAP, 0.029)],
    ids=["stops low", "starts high", "gap"],
)
def test_the_fit_of_part_of_an_arc(hertz, most):
    """The first release refused these."""
    at_most(fit_errors(hertz, TISSUE), r0=most, rinf=most, fc=most, alpha=most)


# The limits from here on are the first release's. A looser one beside each is today's floor.


def test_the_papers_method_under_the_papers_protocol(protocols):
    at_most(protocols("divide-and-conquer")["random_split"], median_error=0.005)


def test_the_default_method_on_series_it_never_saw(protocols):
    at_most(protocols("tail")["series_left_out"], error=0.06, clean_vs_faulty_error=0.01)


@fails_today("the kernel's Cole parameters are up to 1.2% from the float model's")
def test_the_default_methods_fit_follows_float_on_series_it_never_saw(protocols):
    at_most(protocols("tail")["series_left_out"], cole_deviation=0.005)


@pytest.fixture(scope="module")
def gaps_from_float(synthetic):
    sweeps, limits, gaps = every_sweep(synthetic), Limits(1e6, roughness=SHAPELESS), []
    for sweep, result in zip(sweeps, words.run_twin(TABLE, sweeps), strict=True):
        exact = assess(sweep, limits, tolerances_of(TABLE))
        features = np.abs(result["features"] / 2**20 - exact.features).max()
        gaps.append((features, max(errors_of(words.cole_of(result, sweep), exact.cole).values())))
    return dict(zip(("features", "cole"), np.max(gaps, axis=0), strict=True))


@pytest.mark.parametrize(
    ("part", "most"),
    [
        pytest.param("features", 0.002, marks=fails_today("a feature is up to 0.016 off")),
        ("features", 0.017),
        pytest.param("cole", 0.005, marks=fails_today("a Cole parameter is up to 1.1% off")),
        ("cole", 0.012),
    ],
)
def test_features_and_fit_match_the_float_model(gaps_from_float, part, most):
    at_most(gaps_from_float, **{part: most})


@pytest.mark.parametrize("r0", [1, 500, 1e6])
@pytest.mark.parametrize(
    ("hertz", "alpha"),
    [
        *((np.linspace(4e3, 1e6, points), 0.001) for points in (16, 50, 1024)),
        (np.geomspace(100, 5e6, 16), 0.001),
        *((np.geomspace(100, 5e6, points), 0.0022) for points in (50, 1024)),
    ],
)
def test_one_table_serves_any_grid_and_level(hertz, r0, alpha):
    truth = Cole(r0, 0.6 * r0, 4e4, 0.75)
    at_most(fit_errors(hertz, truth), r0=0.001, rinf=0.001, fc=0.001, alpha=alpha)
    assert judge(TABLE, truth.at(hertz), hertz)[0].label == "clean"


@fails_today("averaging into bins moves alpha by 0.21%")
@pytest.mark.parametrize("points", [50, 1024])
def test_alpha_on_a_wide_grid(points):
    at_most(fit_errors(np.geomspace(100, 5e6, points), Cole(500, 300, 4e4, 0.75)), alpha=0.001)


@pytest.mark.parametrize(
    ("name", "most"),
    [
        ("r0", 0.0002),
        ("rinf", 0.0002),
        pytest.param("fc", 0.0002, marks=fails_today("fc is 0.043% off")),
        ("fc", 0.00045),
        pytest.param("alpha", 0.0002, marks=fails_today("alpha is 0.096% off")),
        ("alpha", 0.001),
    ],
)
def test_results_are_in_the_callers_units(name, most):
    block = np.concatenate([[0, -3], GRID_HZ, CLEAN.real * 1e3, CLEAN.imag * 1e3]).round()
    (result,) = Kernel(TABLE.data).run(block).view(words.GRADED_RESULT)
    truth = [500e3, 330e3, 35e3, 0.7 * 2**24]
    at_most(errors_of([result[each] for each in Cole._fields], truth), **{name: most})
