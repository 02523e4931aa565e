"""What the methods that leave out one electrode at a time share, as c_core/src/eit/leave_out.c."""

from micropython import const
from sensorvet.arithmetic.fixed import fill, ratio, zeros
from sensorvet.arithmetic.matrix import Matrix
from sensorvet.scores import SCORE_BITS, SENSOR_RESULT_LABEL
from sensorvet.status import require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sensorvet.eit.detector import Detector

# Generated from schema/eit.toml: _*
_CLEAN = const(0)
_BASIS_TAG = const(b"BASE")
_FACTORS_TAG = const(b"LIFT")
# End of generated text.


def load_matrices(eit: "Detector") -> "tuple[Matrix, Matrix]":
    """The basis B, and each electrode's factor L."""
    basis = Matrix(eit.table, _BASIS_TAG, 1, eit.width)
    factors = Matrix(eit.table, _FACTORS_TAG, eit.electrodes, eit.share)
    require(basis.rows <= eit.width and factors.rows <= eit.share)
    return basis, factors


class Totals:
    """For each electrode, the sum of its scores in the window, and its gravest label."""

    def __init__(self, eit: "Detector") -> None:
        self._eit = eit
        self._scores, self._labels = zeros(eit.electrodes), zeros(eit.electrodes, "b")

    def clear(self) -> None:
        fill(self._scores)
        fill(self._labels, _CLEAN)

    def add(self, electrode: int, score: int, label: int) -> None:
        self._scores[electrode] += score
        self._labels[electrode] = max(self._labels[electrode], label)

    def close(self, limit: int) -> None:
        """Scores each electrode by its total over `limit`, and sets the verdict."""
        eit, result = self._eit, self._eit.result
        for e in range(eit.electrodes):
            result.scores[e] = ratio(self._scores[e], limit, SCORE_BITS)
        result.set_verdict(eit.reason, eit.length, 0)
        if result.worst >= 0 and self._labels[result.worst] != _CLEAN:
            result.words[SENSOR_RESULT_LABEL] = self._labels[result.worst]
        self.clear()
