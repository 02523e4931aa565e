"""As c_core/src/eit/legacy/fixed_noise/search.c."""

from sensorvet.arithmetic.fixed import clamp, fill, log2_q16, scale, zeros
from sensorvet.arithmetic.matrix import NARROW_BITS, Matrix
from sensorvet.arithmetic.vectors import WIDE_LIMIT
from sensorvet.status import require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.eit.detector import Detector

OCTAVE = 1 << 16
CLOSED_GATE = 1 << 29
_ROUNDS, _MISMATCH, _CROSSING = 10, 6, 7


def _mean_square(energy: int, count: int, shift: int) -> int:
    return log2_q16(energy) - log2_q16(count) - 2 * shift * OCTAVE


class Search:
    """After `run`, `changes` holds the repair of `original`, which is set if any was removed."""

    def __init__(self, eit: "Detector", limits: "Any") -> None:
        table, count, width, new = eit.table, eit.electrodes, eit.width, eit.vectors.new
        self._eit, self._limits = eit, limits
        self._usual = table.words(b"USUL", count, -64 * OCTAVE, 64 * OCTAVE)
        self._basis, self._factors = (
            Matrix(table, b"BASE", 1, width),
            Matrix(table, b"LIFT", count, eit.share),
        )
        require(self._basis.rows <= width and self._factors.rows <= eit.share)
        self._members = eit.vectors.indices(eit.all_members)
        self._u, self._narrow, self._scratch = (
            new(width),
            new(width),
            new(eit.share),
        )
        self._amounts, self._projected = new(self._basis.rows), new(count * self._factors.rows)
        self._narrow_projected = new(self._factors.rows)
        self.changes, self.original = new(width), new(width)
        self._cover, self._owners = zeros(width, "b"), zeros(width, "b")
        self.energies, self.hysteresis, self._raw, self._own = (
            [0] * count,
            [0] * count,
            [0] * count,
            [0] * count,
        )
        self.removed: list[int] = []

    def _score(self) -> int:
        """Returns the power of the changes."""
        ops, basis, narrow = self._eit.vectors, self._basis, self._narrow
        shift = ops.narrow(self.changes, NARROW_BITS, narrow)
        power = _mean_square(ops.energy(narrow), len(narrow), shift)
        ops.product(basis, 0, narrow, self._amounts)
        shift += 2 * basis.shift + ops.narrow(self._amounts, basis.transposed_bits, self._amounts)
        ops.transposed_product(basis, 0, self._amounts, self._u)
        ops.rescale(self._u, -shift)
        ops.subtract_from(self.changes, self._u)
        self._shift = ops.narrow(self._u, NARROW_BITS, narrow)
        found = ops.project_each(
            self._factors, self._members, narrow, self._scratch, self._projected
        )
        factor_shift, offset = self._factors.shift, 2 * self._shift * OCTAVE
        for e in range(len(found)):
            self._own[e], projected, shift = found[e]
            energy = self._own[e] + scale(projected, min(-2 * (shift + factor_shift), 30))
            self._raw[e] = raw = log2_q16(energy) - offset
            if e not in self.removed:
                self.energies[e] = raw - self._usual[e]
        return power

    def _candidate(self) -> int:
        best, highest, members = 0, None, self._eit.members
        for e in range(len(members)):
            merit = self._raw[e] + self.hysteresis[e]
            if self.removed:
                if not (intact := self._intact(members[e])):
                    continue
                merit -= log2_q16(intact)
            if highest is None or merit > highest:
                best, highest = e, merit
        return best

    def _intact(self, places: "Any") -> int:
        return sum(not self._cover[i] for i in places)

    def _rest(self, candidate: int) -> "tuple[int, int]":
        """The count and energy of what neither the candidate nor a removed electrode is part of."""
        eit, narrow, cover = self._eit, self._narrow, self._cover
        if not self.removed:
            return eit.width - eit.share, eit.vectors.energy(narrow) - self._own[candidate]
        count = energy = 0
        for sign, places in ((1, range(eit.width)), (-1, eit.members[candidate])):
            for i in places:
                if not cover[i]:
                    count, energy = count + sign, energy + sign * int(narrow[i]) ** 2
        return count, energy

    def _choose(self, gate: int) -> "tuple[int | None, int]":
        """The electrode to remove next, and the level of the rest."""
        raw, usual, candidate = self._raw, self._usual, self._candidate()
        count, energy = self._rest(candidate)
        rest = _mean_square(energy, count, self._shift)
        passes = (
            8 * count >= self._eit.width
            and candidate not in self.removed
            and raw[candidate] - usual[candidate] > gate
        )
        if self.removed:
            earlier = max(sorted(self.removed), key=lambda e: raw[e])
            if raw[earlier] + 2 * OCTAVE > raw[candidate] and (
                passes or raw[earlier] - usual[earlier] > gate
            ):
                return earlier, rest
        return candidate if passes else None, rest

    def _remove(self, electrode: int) -> None:
        self.removed.append(electrode)
        for i in self._eit.members[electrode]:
            if not self._cover[i]:
                self._owners[i] = electrode
            self._cover[i] += 1

    def _subtract_leave_out(self, electrode: int) -> None:
        ops, factors, spread = self._eit.vectors, self._factors, self._scratch
        projected = ops.part(
            self._projected, electrode * factors.rows, (electrode + 1) * factors.rows
        )
        shift = (
            self._shift
            + 2 * factors.shift
            + ops.narrow(projected, factors.transposed_bits, self._narrow_projected)
        )
        ops.transposed_product(factors, electrode, self._narrow_projected, spread)
        ops.rescale(spread, -shift)
        for n, i in enumerate(self._eit.members[electrode]):
            self.changes[i] = clamp(int(self.changes[i] - self._u[i]) - int(spread[n]), WIDE_LIMIT)

    def _restore_if_explained(self, electrode: int, known: bool) -> None:
        members, cover, first, alone = self._eit.members[electrode], self._cover, 0, 0
        for i in members:
            if self._owners[i] == electrode:
                repair = int(abs(self.original[i] - self.changes[i])) >> 3
                first, alone = first + repair, alone + repair * (cover[i] == 1)
        if not (any(cover[i] == 1 for i in members) if known else 5 * alone > first):
            self.removed.remove(electrode)
            self.energies[electrode] = -CLOSED_GATE
            for i in members:
                cover[i] -= 1

    def _add_partner(self, first_energies: "list[int]") -> None:
        count = self._eit.electrodes
        far = [
            e
            for e in range(count)
            if all(
                min(abs(e - other), count - abs(e - other)) >= count >> 2 for other in self.removed
            )
        ]
        if far:
            partner = max(far, key=lambda e: first_energies[e] + self.hysteresis[e])
            if first_energies[partner] > max(first_energies) + self._limits[_CROSSING]:
                self.removed.append(partner)
                self.energies[partner] = first_energies[partner] - self._usual[partner]

    def run(self, since: "Any", gate: int, known: "list[int]") -> int:
        """Returns the level of the rest."""
        if self.removed:
            fill(self._cover)
        self.removed = []
        self._eit.changes(since, self.changes)
        fill(self.energies, -CLOSED_GATE)
        for e in sorted(known):
            self._remove(e)
            for i in self._eit.members[e]:
                self.changes[i] = 0
        for number in range(_ROUNDS):
            power = self._score()
            if not number:
                first_energies = self._raw[:]
            chosen, rest = self._choose(gate)
            if chosen is None or number == _ROUNDS - 1:
                break
            if chosen not in self.removed:
                self._remove(chosen)
            self._subtract_leave_out(chosen)
        if self.removed:
            self._eit.changes(since, self.original)
        for e in self.removed[:]:
            self._restore_if_explained(e, e in known)
        if self.removed and not known:
            self._add_partner(first_energies)
        return int(max(rest, power + self._limits[_MISMATCH]))
