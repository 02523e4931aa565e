"""Removing bad electrodes one by one, as c_core/src/eit/legacy/fixed_noise/search.c."""

from micropython import const
from sensorvet.arithmetic.fixed import clamp, fill, log2_q16, scale, zeros
from sensorvet.arithmetic.matrix import NARROW_BITS
from sensorvet.arithmetic.vectors import WIDE_LIMIT
from sensorvet.eit.leave_out import load_matrices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.eit.detector import Detector

# Generated from schema/eit/legacy/fixed_noise.toml: _*
_OCTAVE = const(1 << 16)
_LARGEST_LOG = const(1 << 22)  # 64 * OCTAVE
_INFINITE_LOG = const(1 << 29)
_ROUNDS = const(10)
_LONGEST_SHIFT = const(30)
_LEAST_LEFT_PARTS = const(8)
_REMAINDER_OCTAVES = const(2)
_OWN_REPAIR_PARTS = const(5)
_REPAIR_SHIFT = const(3)
_FAR_SHIFT = const(2)
_MISMATCH = const(6)
_CROSSING = const(7)
_USUAL_TAG = const(b"USUL")
# End of generated text.


def _log_mean_square(energy: int, count: int, shift: int) -> int:
    return log2_q16(energy) - log2_q16(count) - 2 * shift * _OCTAVE


class Search:
    """After `run`, `changes` holds the repair of `unrepaired`, which is set if any was removed."""

    def __init__(self, eit: "Detector", limits: "Any") -> None:
        count, width, new = eit.electrodes, eit.width, eit.vectors.new
        self._eit, self._limits = eit, limits
        bound = _LARGEST_LOG
        self._usual = eit.table.words(_USUAL_TAG, count, -bound, bound)
        self._basis, self._factors = load_matrices(eit)
        self._members = eit.vectors.indices(eit.all_members)

        self.changes, self.unrepaired = new(width), new(width)
        self.energies, self.hysteresis = [0] * count, [0] * count
        self.removed: list[int] = []
        self._cover, self._owners = zeros(width, "b"), zeros(width, "b")

        # Of one round: u, each electrode's L u[S], and the vectors on the way to them.
        self._u, self._narrow, self._in_basis = new(width), new(width), new(self._basis.rows)
        self._projections = new(count * self._factors.rows)
        self._picked, self._in_factor = new(eit.share), new(self._factors.rows)
        # Each electrode's |u[S]|^2, and the logarithm of its whole energy.
        self._squares, self._latest = [0] * count, [0] * count

    def _find_residuals(self) -> None:
        """u = y - B'B y"""
        ops, basis, narrow, amounts = self._eit.vectors, self._basis, self._narrow, self._in_basis
        shift = ops.narrow(self.changes, NARROW_BITS, narrow)
        self._power = _log_mean_square(ops.energy(narrow), len(narrow), shift)
        ops.product(basis, 0, narrow, amounts)
        shift += 2 * basis.shift + ops.narrow(amounts, basis.transposed_bits, amounts)
        ops.transposed_product(basis, 0, amounts, self._u)
        ops.rescale(self._u, -shift)
        ops.subtract_from(self.changes, self._u)
        self._shift = ops.narrow(self._u, NARROW_BITS, narrow)

    def _score_electrodes(self) -> None:
        self._find_residuals()
        projected = self._eit.vectors.project_each(
            self._factors, self._members, self._narrow, self._picked, self._projections
        )
        for e, (own, projection, shift) in enumerate(projected):
            up = min(-2 * (shift + self._factors.shift), _LONGEST_SHIFT)
            self._squares[e] = own
            self._latest[e] = _log_mean_square(own + scale(projection, up), 1, self._shift)
            if e not in self.removed:
                self.energies[e] = self._latest[e] - self._usual[e]

    def _best_candidate(self) -> int:
        best, highest = 0, None
        for e, own in enumerate(self._eit.members):
            merit = self._latest[e] + self.hysteresis[e]
            if self.removed:
                intact = sum(not self._cover[i] for i in own)
                if not intact:
                    continue
                merit -= log2_q16(intact)
            if highest is None or merit > highest:
                best, highest = e, merit
        return best

    def _intact_squares(self, places: "Any") -> "tuple[int, int]":
        """The energy and the number of those that no removed electrode is part of."""
        energy = count = 0
        for i in places:
            if not self._cover[i]:
                energy += int(self._narrow[i]) ** 2
                count += 1
        return energy, count

    def _squares_of_the_rest(self, candidate: int) -> "tuple[int, int]":
        """The same, without the candidate either."""
        eit = self._eit
        if not self.removed:
            energy = eit.vectors.energy(self._narrow) - self._squares[candidate]
            return energy, eit.width - eit.share
        energy, count = self._intact_squares(range(eit.width))
        own_energy, own_count = self._intact_squares(eit.members[candidate])
        return energy - own_energy, count - own_count

    def _choose(self, gate: int) -> "tuple[int | None, int]":
        """The electrode to repair next, and the level of the rest."""
        latest, usual, candidate = self._latest, self._usual, self._best_candidate()
        energy, count = self._squares_of_the_rest(candidate)
        rest = _log_mean_square(energy, count, self._shift)
        is_due = (
            _LEAST_LEFT_PARTS * count >= self._eit.width
            and candidate not in self.removed
            and latest[candidate] - usual[candidate] > gate
        )
        if self.removed:
            earlier = max(sorted(self.removed), key=lambda e: latest[e])
            is_near = latest[candidate] - latest[earlier] < _REMAINDER_OCTAVES * _OCTAVE
            if is_near and (is_due or latest[earlier] - usual[earlier] > gate):
                return earlier, rest
        return (candidate if is_due else None), rest

    def _remove(self, electrode: int) -> None:
        self.removed.append(electrode)
        for i in self._eit.members[electrode]:
            if not self._cover[i]:
                self._owners[i] = electrode
            self._cover[i] += 1

    def _subtract_leave_out(self, electrode: int) -> None:
        """y[S] -= u[S] + L'L u[S]"""
        ops, factors, corrections = self._eit.vectors, self._factors, self._picked
        start = electrode * factors.rows
        projection = ops.part(self._projections, start, start + factors.rows)
        shift = self._shift + 2 * factors.shift
        shift += ops.narrow(projection, factors.transposed_bits, self._in_factor)
        ops.transposed_product(factors, electrode, self._in_factor, corrections)
        ops.rescale(corrections, -shift)
        for n, i in enumerate(self._eit.members[electrode]):
            repaired = int(self.changes[i] - self._u[i]) - int(corrections[n])
            self.changes[i] = clamp(repaired, WIDE_LIMIT)

    def _has_own_repair(self, electrode: int) -> bool:
        brought = alone = 0
        for i in self._eit.members[electrode]:
            if self._owners[i] == electrode:
                repair = int(abs(self.unrepaired[i] - self.changes[i])) >> _REPAIR_SHIFT
                brought += repair
                if self._cover[i] == 1:
                    alone += repair
        return _OWN_REPAIR_PARTS * alone > brought

    def _restore_explained(self, known: "list[int]") -> None:
        cover = self._cover
        for e in self.removed[:]:
            own = self._eit.members[e]
            is_bad = any(cover[i] == 1 for i in own) if e in known else self._has_own_repair(e)
            if not is_bad:
                self.removed.remove(e)
                self.energies[e] = -_INFINITE_LOG
                for i in own:
                    cover[i] -= 1

    def _is_far(self, electrode: int) -> bool:
        count = self._eit.electrodes
        for other in self.removed:
            apart = abs(electrode - other)
            if min(apart, count - apart) < count >> _FAR_SHIFT:
                return False
        return True

    def _add_partner(self, first_energies: "list[int]") -> None:
        far = [e for e in range(self._eit.electrodes) if self._is_far(e)]
        if far:
            partner = max(far, key=lambda e: first_energies[e] + self.hysteresis[e])
            if first_energies[partner] > max(first_energies) + self._limits[_CROSSING]:
                self.removed.append(partner)
                self.energies[partner] = first_energies[partner] - self._usual[partner]

    def _remove_known(self, known: "list[int]") -> None:
        if self.removed:
            fill(self._cover)
        self.removed = []
        fill(self.energies, -_INFINITE_LOG)
        for e in sorted(known):
            self._remove(e)
            for i in self._eit.members[e]:
                self.changes[i] = 0

    def run(self, since: "Any", gate: int, known: "list[int]") -> int:
        """Returns the level of the rest."""
        self._eit.baseline.changes(since, self.changes)
        self._remove_known(known)
        self._score_electrodes()
        first_energies = self._latest[:]
        chosen, rest = self._choose(gate)
        for _ in range(1, _ROUNDS):
            if chosen is None:
                break
            if chosen not in self.removed:
                self._remove(chosen)
            self._subtract_leave_out(chosen)
            self._score_electrodes()
            chosen, rest = self._choose(gate)
        if self.removed:
            self._eit.baseline.changes(since, self.unrepaired)
            self._restore_explained(known)
        if self.removed and not known:
            self._add_partner(first_energies)
        return int(max(rest, self._power + self._limits[_MISMATCH]))
