"""Every table that ships is what tools/train_builtin.py makes today.

Sections must have the same bytes, but for those in which training on another CPU may differ.
"""

import sys

import numpy as np
import pytest

from sensorvet import eit, load_table
from sensorvet.channels.ecg.schema import TERM_WEIGHTS_TAG, Rule
from sensorvet.detection.registry import with_known_answers
from sensorvet.eit.adaptive.quantizer import directions_of
from sensorvet.eit.adaptive.schema import FIRST_DIRECTIONS_TAG, TRANSPOSED_BASIS_TAG
from sensorvet.eit.schema import BASIS_TAG, FACTORS_TAG, MEMBERS_TAG, Shape
from sensorvet.table.container import META_TAG, TEST_TAG
from support import ROOT, run

FOLDER = ROOT / "host/sensorvet/builtin"
SHIPPED = {path.stem: load_table(path) for path in sorted(FOLDER.glob("*.svt"))}
NEED_NO_RECORDINGS = ("eit", "pca")


def gram(rows):
    """The same however the rows are turned among themselves, and whatever their signs."""
    return rows.mT @ rows


def ring_mean(table, rows):
    """Of the Gram matrix over the ring's turns. It is the same for either of two equal vectors."""
    shape = Shape.read(table)
    step, turns = eit.Ring(shape.electrodes, shape.skip).turned, [rows]
    while len(turns) < shape.electrodes:
        turns.append(turns[-1][:, step])
    return gram(np.vstack(turns)) / shape.electrodes


def assert_leave_out_follows_from_the_basis(table):
    basis, factors = table.matrices(BASIS_TAG)[0], table.matrices(FACTORS_TAG)
    members = np.frombuffer(table.sections[MEMBERS_TAG], "<i2").reshape(len(factors), -1)
    for own, factor in zip(members, factors, strict=True):
        values, vectors = np.linalg.eigh(np.linalg.inv(np.eye(len(own)) - gram(basis[:, own])))
        strongest = (vectors * np.sqrt((values - 1).clip(0))).T[-len(factor) :]
        assert np.abs(gram(factor) - gram(strongest)).max() < 0.004


def compare_eit(made, shipped):
    """The disc's symmetry leaves pairs of vectors free to turn: see tools/pinned_basis.py."""
    for rows_of in (lambda table: table.matrices(BASIS_TAG)[0], directions_of):
        ours, theirs = (ring_mean(each, rows_of(each)) for each in (made, shipped))
        assert np.abs(ours - theirs).max() < 4e-5
    for each in (made, shipped):
        assert np.array_equal(each.matrices(TRANSPOSED_BASIS_TAG)[0], each.matrices(BASIS_TAG)[0].T)
        assert_leave_out_follows_from_the_basis(each)
    return {BASIS_TAG, TRANSPOSED_BASIS_TAG, FACTORS_TAG, FIRST_DIRECTIONS_TAG}


def compare_channels(made, shipped):
    """A weight may round the other way, which moves its rule's bias."""
    ours, theirs = (
        np.frombuffer(each.sections[TERM_WEIGHTS_TAG], "<i2") for each in (made, shipped)
    )
    assert ours == pytest.approx(theirs, abs=1)
    ours, theirs = (each.words(Rule.TAG).reshape(-1, Rule.size()) for each in (made, shipped))
    slack = np.where(np.arange(Rule.size()) == Rule.position("bias"), 200, 0)
    assert np.argwhere(np.abs(ours - theirs) > slack).tolist() == []
    return {TERM_WEIGHTS_TAG, Rule.TAG}


def assert_same(made, shipped):
    ours, theirs = ({tag: len(x) for tag, x in each.sections.items()} for each in (made, shipped))
    # The meta section names the version that made the table.
    assert ours | {META_TAG: 0} == theirs | {META_TAG: 0}
    assert made.meta | {"tool": ""} == shipped.meta | {"tool": ""}
    assert with_known_answers(shipped).sections[TEST_TAG] == shipped.sections[TEST_TAG]
    compare = {"eit": compare_eit, "channels": compare_channels}.get(made.kind)
    compared = {META_TAG, TEST_TAG} | (compare(made, shipped) if compare else set())
    differing = {tag for tag, body in made.sections.items() if body != shipped.sections[tag]}
    assert (made.method, differing - compared) == (shipped.method, set())


@pytest.mark.parametrize("kind", sorted({table.kind for table in SHIPPED.values()}))
def test_the_shipped_tables_are_what_their_script_makes(kind, request, tmp_path):
    data = tmp_path if kind in NEED_NO_RECORDINGS else request.getfixturevalue("data")
    run(sys.executable, "tools/train_builtin.py", data, tmp_path, "--kind", kind, cwd=ROOT)
    made = {path.stem: load_table(path) for path in tmp_path.glob("*.svt")}
    assert made.keys() == {name for name, table in SHIPPED.items() if table.kind == kind}
    for name, table in made.items():
        assert_same(table, SHIPPED[name])
