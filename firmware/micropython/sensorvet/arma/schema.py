"""Written by tools/generate from schema/arma.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off
KIND = 4
GOOD = 0
MEDIUM = 1
WARNING = 2
STOP = 3
SPIKE = 1
NOISE = 2
CYCLE = 4
STUCK = 8
RANGE = 16
MISSING = 32
GAIN = 64
HELD = 128
MAX_ORDER = 20
MIN_SEGMENT = 16
MAX_SEGMENT = 1 << 20
STOP_CAUSES = 56  # STUCK | RANGE | MISSING
SAMPLE_BITS = 15
SAMPLE_LIMIT = 1 << 14  # 2^(SAMPLE_BITS - 1)
MIN_TAPS = 5
COEFFICIENT_LIMIT = 1 << 16
BATCH = 32
MAX_DURATION = 1 << 28
PEAK_BITS = 8
ERROR_BITS = 16
RMS_BITS = 8
SPIKE_DELAY = 2
FIRST_STRIDE_CROSSINGS = 5
COEFFICIENTS_TAG = b"COEF"
LOWEST = 0
RANGE_BITS = 1
FRACTION_BITS = 2
SEGMENT = 3
PEAK = 4
BANDS = 5
OUTLIER = 8
SETTLING = 9
NOISE_CAP = 10
NOISE_SHIFT = 11
NOISE_LIMIT = 12
SPIKE_LIMITS = 13
STUCK_LIMITS = 15
THRESHOLDS = 17
LONGEST = 19
IMPACT_FROM = 21
IMPACT_UNTIL = 22
DEBOUNCE = 23
SHORTEST_STRIDE = 24
RESULT_WORDS = 10
RESULT_FIELDS = (
    "verdict label causes length max_error max_error_at rms_error alarms strides stride_samples"
)
TAGS = b"COEF ARMA ADPT"


def load_parameters(table: Table) -> "Any":
    words = table.words(b"ARMA", 25, -(1 << 29), 1 << 29)
    require(1 <= words[1] <= 26)
    require(1 <= words[2] <= 16)
    require(16 <= words[3] <= 1 << 20)
    for i in range(4, 11):
        require(0 <= words[i] <= 1 << 29)
    require(0 <= words[11] <= 16)
    for i in range(12, 17):
        require(0 <= words[i] <= 1 << 29)
    for i in range(19, 25):
        require(0 <= words[i] <= 1 << 29)
    return words


def method_of(table: Table) -> str:
    """Its module or folder, within the detector's."""
    if table.has(b"ADPT"):
        return "adaptive"
    if table.is_paper:
        return "paper"
    return "legacy.fixed"
