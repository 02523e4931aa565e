"""The loops over a whole frame, in a module for each arithmetic path.

A mask has 1 for a measurement that counts, and 0 for any other. The plain loops that only select,
copy and add up are here, because a small heap cannot compile them together with plain.py.
"""

from sensorvet.arithmetic.fixed import zeros

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.eit.detector import Detector


class Masks:
    def __init__(self, eit: "Detector") -> None:
        self.members, self._all = eit.members, b"\1" * eit.width

    def untouched_by(self, electrodes: "set[int]") -> "Any":
        mask: Any = bytearray(self._all) if electrodes else self._all
        for e in electrodes:
            for i in self.members[e]:
                mask[i] = 0
        return mask

    def listed(self, vector: "Any") -> "Any":
        """In the form that is fastest to index."""
        return vector

    def new(self, count: int) -> "Any":
        """A vector for these loops whose elements fit in 16 bits. A matrix product takes none."""
        return zeros(count, "h")

    def copy(self, vector: "Any", out: "Any") -> None:
        for i in range(len(out)):
            out[i] = vector[i]

    def keep(self, vector: "Any", mask: "Any", out: "Any") -> None:
        for i in range(len(out)):
            out[i] = vector[i] * mask[i]

    def magnitudes(self, vector: "Any", out: "Any") -> None:
        for i in range(len(out)):
            out[i] = abs(vector[i])

    def saturate(self, vector: "Any", bits: int) -> None:
        low, high = -1 << bits, (1 << bits) - 1
        if min(vector) < low or max(vector) > high:
            for i in range(len(vector)):
                if vector[i] < low:
                    vector[i] = low
                elif vector[i] > high:
                    vector[i] = high

    def total(self, evidence: "Any", mask: "Any") -> "tuple[int, int]":
        if mask is self._all:
            return sum(evidence), len(mask)
        return sum(evidence[i] for i in range(len(mask)) if mask[i]), sum(mask)

    def member_sums(self, evidence: "Any", mask: "Any") -> "tuple[list[int], list[int]]":
        sums, counts = [], []
        for own in self.members:
            total = count = 0
            for i in own:
                if mask[i]:
                    total += evidence[i]
                    count += 1
            sums.append(total)
            counts.append(count)
        return sums, counts
