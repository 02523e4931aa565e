import numpy as np
import pyeit.mesh
import pytest
from pyeit.eit import protocol
from pyeit.eit.fem import EITForward
from scipy import stats

import sensorvet
from sensorvet import eit
from sensorvet.detection.anova import anova, critical_values
from sensorvet.eit import simulation
from sensorvet.eit.adaptive.training import from_physics, leave_out_factors
from sensorvet.eit.paper.model import PRIOR_TO_NOISE, PaperModel
from sensorvet.eit.paper.schema import ROTATION_TAG
from sensorvet.eit.sensitivity import disc, disc_sensitivity, disc_voltages


def finite_elements(ring):
    mesh = pyeit.mesh.create(ring.electrodes, h0=0.06)
    step = ring.skip + 1
    pattern = protocol.create(ring.electrodes, step, step, parser_meas="fmmu")
    jacobian, voltages = EITForward(mesh, pattern).compute_jac()
    centres = mesh.elem_centers[:, 0] + 1j * mesh.elem_centers[:, 1]
    first, second = mesh.node[mesh.el_pos[:2], 0] + 1j * mesh.node[mesh.el_pos[:2], 1]
    a, b, c = (mesh.node[:, 0] + 1j * mesh.node[:, 1])[mesh.element.T]
    # pyeit numbers clockwise, from the left.
    centres = centres / first if (second / first).imag > 0 else np.conj(centres / first)
    return jacobian.real, voltages.real, centres, (np.conj(b - a) * (c - a)).imag / 2


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(8, 0), (16, 0), (16, 2), (32, 4)])
def test_the_sensitivity_matrix_is_that_of_pyeit(shape):
    ring = eit.Ring(*shape)
    jacobian, voltages, centres, areas = finite_elements(ring)
    sign = np.sign(voltages @ disc_voltages(ring))
    assert np.linalg.norm(sign * voltages - disc_voltages(ring)) < 0.03 * np.linalg.norm(voltages)
    # One element's gradient is coarse, so compare the responses to smooth inclusions.
    blobs = np.exp(-(np.abs((centres[:, None] - [0, 0.5, -0.3 + 0.4j, -0.55j]) / 0.2) ** 2))
    ours, theirs = (disc_sensitivity(ring, centres) * np.abs(areas)) @ blobs, jacobian @ blobs
    assert np.linalg.norm(np.sign((ours * theirs).sum()) * theirs - ours) < 0.03 * np.linalg.norm(
        ours
    )


@pytest.mark.slow
@pytest.mark.parametrize("method", ["default", "paper"])
def test_a_users_jacobian_finds_the_bad_electrode(method, tmp_path):
    ring = eit.Ring(8)
    np.save(tmp_path / "j.npy", finite_elements(ring)[0].T)
    frames = eit.simulate(ring)
    table = eit.train(frames, method, jacobian=eit.read_jacobian(tmp_path / "j.npy", ring))
    noisy = simulation.with_noise(ring, frames, [2], -20, np.random.default_rng(0))
    assert ROTATION_TAG not in table.sections
    assert sensorvet.check(table, noisy, window=200)[0].sensors[0] == "3"


def test_precomputed_pair_errors_equal_solving_again_for_each_pair():
    ring = eit.Ring(8)
    physics, z = disc(ring), np.random.default_rng(0).normal(size=len(ring.pairs))
    strengths, shapes = np.linalg.eigh(PRIOR_TO_NOISE * physics.prior)
    h, members = shapes * np.sqrt(strengths.clip(0)), ring.members(len(z))
    expected = np.zeros((8, 8))
    for i, j in np.argwhere(~np.eye(8, dtype=bool)):
        kept, own = ~(members[i] | members[j]), members[j] & ~members[i]
        x = np.linalg.solve(h[kept].T @ h[kept] + np.eye(len(z)), h[kept].T @ z[kept])
        expected[i, j] = np.sum((z[own] - h[own] @ x) ** 2)
    # The precomputed form counts each reciprocal pair once.
    assert 2 * PaperModel(ring, physics, len(z)).errors(z[None])[0] == pytest.approx(expected)


def test_the_factors_give_the_leave_out_inverses():
    ring = eit.Ring(8)
    basis, own = from_physics(ring, disc(ring), 40).basis, ring.member_lists(40)[3]
    precision, factor = np.eye(40) - basis.T @ basis, leave_out_factors(ring, basis, 20)[3]
    assert np.eye(20) + factor.T @ factor == pytest.approx(
        np.linalg.inv(precision[np.ix_(own, own)])
    )


def test_anova_is_that_of_scipy():
    errors = (
        np.random.default_rng(0).gamma(2, size=(16, 16))
        * np.where(np.arange(16) == 4, 0.1, 1)[:, None]
    )
    f_ratio, scores = anova(errors, critical_values(16), -1)
    assert f_ratio == pytest.approx(
        stats.f_oneway(*(np.delete(e, i) for i, e in enumerate(errors)))[0]
    )
    assert critical_values(16) == pytest.approx(
        (stats.f.isf(0.05, 15, 224), stats.t.isf(0.025, 224))
    )
    assert scores.argmax() == 4
