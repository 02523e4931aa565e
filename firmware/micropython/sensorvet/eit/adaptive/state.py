"""What the tests of the default method share, as c_core/src/eit/adaptive/state.h."""

from micropython import const
from sensorvet.arithmetic.fixed import fill, zeros
from sensorvet.eit.adaptive.evidence import Findings
from sensorvet.eit.adaptive.subspace import Subspace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.eit.adaptive.loops.plain import Loops
    from sensorvet.eit.detector import Detector

# Generated from schema/eit/adaptive.toml: _*
_REFERENCE_TAG = const(b"REFR")
_RECIPROCALS_TAG = const(b"TWIN")
_LARGEST_LEVEL = const(1 << 20)  # COARSEST_NOISE
_PEER_GROUPS = const(1)
_DIRECTIONS = const(2)
_PEERS_TAG = const(b"PEER")
_SWAP_PATTERNS_TAG = const(b"SWAP")
_LEVELS_TAG = const(b"NOIS")
# End of generated text.


class State:
    """That header explains the fields. `estimates` are the drift test's, for one electrode."""

    def __init__(self, eit: "Detector", loops: "Loops", settings: "Any") -> None:
        table, count, width = eit.table, eit.electrodes, eit.width
        directions, groups = settings[_DIRECTIONS], settings[_PEER_GROUPS]
        self.eit, self.loops, self.settings = eit, loops, settings
        # One wide vector serves both, since evidence is ranked before the next matrix product.
        scratch = eit.vectors.new(width)
        self.space = Subspace(eit, loops, directions, sums=scratch)
        self.found = Findings(eit, loops, evidence=scratch)

        self.reciprocals = table.halfwords(_RECIPROCALS_TAG, width, width - 1)
        self.peers = table.halfwords(_PEERS_TAG, groups * count, width - 1)
        size = count // 2 * count
        self.swap_patterns = table.halfwords(_SWAP_PATTERNS_TAG, size, eit.share)
        self.calibrated_levels = None
        if table.has(_REFERENCE_TAG):
            self.calibrated_levels = table.words(_LEVELS_TAG, width + directions, 0, _LARGEST_LEVEL)

        self.noise, self.residuals = eit.vectors.new(width), loops.new(width)
        self.corrections, self.estimates = eit.vectors.new(eit.share), zeros(eit.share)
        self.trends = zeros(count, "h")

    def reset(self) -> None:
        self.found.keep(set())
        fill(self.trends)
        self.frames = self.mean_noise = self.next_probe = 0
        self.baseline_valid = False
        self.drifted: set[int] = set()
        self.gross: set[int] = set()
        self.detached: set[int] = set()
