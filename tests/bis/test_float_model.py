"""The float model against scipy and scikit-learn."""

import numpy as np
import pytest
from scipy.optimize import least_squares
from sklearn.feature_selection import f_classif
from sklearn.linear_model import Ridge, RidgeClassifier
from sklearn.model_selection import PredefinedSplit, cross_val_score
from sklearn.svm import LinearSVC

from sensorvet.bis.cole import Cole, fit_cole
from sensorvet.bis.paper import selection
from sensorvet.bis.paper.features import band_errors
from sensorvet.bis.paper.tree import fisher_scores
from sensorvet.bis.simulation import GRID_HZ, Setup, add_noise
from sensorvet.detection import lda
from support import CLEAN, TISSUE


@pytest.fixture
def samples():
    """Features 3 and 17 tell three classes apart; the rest are noise."""
    classes = np.arange(300) % 3
    features = np.random.default_rng(0).normal(size=(300, 31))
    features[:, 3] += 3 * (classes == 1)
    features[:, 17] += 3 * (classes == 2)
    return features, classes


def test_the_fit_recovers_exact_parameters():
    assert fit_cole(GRID_HZ, CLEAN) == pytest.approx(TISSUE, rel=1e-9)


def test_the_fit_agrees_with_nonlinear_least_squares():
    z = add_noise(CLEAN, 3e-4, np.random.default_rng(0))
    start = [400, 300, 5e4, 0.8]
    oracle = least_squares(lambda p: (Cole(*p).at(GRID_HZ) - z).view(float), start, x_scale=start)
    assert fit_cole(GRID_HZ, z) == pytest.approx(oracle.x, rel=3e-3)


def test_features_follow_table_2_of_the_paper_on_every_other_point():
    z = Setup(TISSUE, capacitance=1e-11).measure()
    w = GRID_HZ / TISSUE.fc
    bands = [w < 0.2, (w >= 0.2) & (w < 0.5), (w >= 0.5) & (w < 2), (w >= 2) & (w <= 5), w > 5]
    bands = [band & (np.arange(256) % 2 == 1) for band in bands]
    parts = [np.real, np.imag, lambda v: (1 / v).real, lambda v: (1 / v).imag, abs, np.angle]
    expected = [np.mean((p(z[b]) - p(CLEAN[b])) / p(z[b])) for p in parts for b in bands]
    assert band_errors(GRID_HZ, z, TISSUE) == pytest.approx([*expected, -1])


def test_ls_lda_is_ridge_regression_to_one_hot_targets(samples):
    features, targets = samples[0], np.eye(3)[samples[1]]
    oracle = Ridge(len(features) * lda.FEATURE_NOISE).fit(features, targets)
    expected = np.column_stack([oracle.intercept_, oracle.coef_])
    assert lda.least_squares(features, targets) == pytest.approx(expected, abs=1e-8)


def test_refitted_least_squares_reaches_the_squared_hinge_optimum(samples):
    features = samples[0][:, [3, 17]]
    features = (features - features.mean(axis=0)) / features.std(axis=0)
    signs = np.where(samples[1] == 1, 1.0, -1.0)
    oracle = LinearSVC(C=1 / (2 * lda.MARGIN_RIDGE * 300), intercept_scaling=1e3, tol=1e-10)
    oracle.fit(features, signs)
    fitted = lda.margin_least_squares(features, signs, np.ones(300))
    assert fitted == pytest.approx([*oracle.intercept_, *oracle.coef_[0]], abs=1e-4)


def test_cross_validation(samples):
    features, classes = samples
    folds = selection.stratified_folds(classes, np.random.default_rng(0))
    subset = np.arange(31) < 7
    rates, _ = selection.CrossValidation(features, classes, folds).errors(subset)
    split = PredefinedSplit(folds)
    accuracy = cross_val_score(RidgeClassifier(1e-9), features[:, subset], classes, cv=split)
    assert rates == pytest.approx(1 - accuracy)


def test_fisher_scores_rank_as_anova_does(samples):
    features, first = samples[0], samples[1] == 1
    oracle, _ = f_classif(features, first)
    assert list(fisher_scores(features, first).argsort()) == list(oracle.argsort())


def test_evolution_finds_the_informative_features(samples):
    assert selection.select_features(*samples, 2, np.random.default_rng(0))[0] == [3, 17]
