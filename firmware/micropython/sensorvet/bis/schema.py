"""Written by tools/generate from schema/bis.toml."""

from sensorvet.status import Error, require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off
KIND = 1
GOOD = 1
CORRECTABLE = 2
BAD = 3
JUDGED = 0
MISSING = 1
CLIPPED = 2
OPEN = 3
SHORT = 4
RESISTOR = 5
NOISY = 6
INDUCTIVE = 7
NO_ARC = 8
STOPS_LOW = 9
STARTS_HIGH = 10
SPARSE = 11
NOT_TISSUE = 12
STEP = 13
OUTLIER = 14
NOISE = 15
SECOND_ARC = 16
HEIGHT = 0
X_SLOPE = 1
R_SLOPE = 2
DISTANCE = 3
MISFIT = 4
SLOPE_ERROR = 5
FEATURES = 31
LEVEL_BITS = 24
FEATURE_BITS = 20
FEATURE_LIMIT = 1 << 23  # 8.0 in Q20
OCTAVE = 1 << 24  # 1 in Q24
BLOCK_HEADER_WORDS = 2
FREQUENCY_EXPONENT = 0
IMPEDANCE_EXPONENT = 1
STAGE_HEADER_WORDS = 2
TERMS = 0
OUTPUTS = 1
ROW_HEADER_WORDS = 2
TARGET = 0
BIAS = 1
LIMIT_LOG2_SHORT_OHM = 0
LIMIT_LOG2_OPEN_OHM = 1
LIMIT_DISPERSION = 2
LIMIT_ROUGHNESS = 3
LIMIT_LOG2_TOP_HZ = 4
LIMIT_MISFIT = 5
STAGES_TAG = b"STGS"
RESULT_WORDS = 67
RESULT_FIELDS = "verdict reason label margin r0 rinf fc log2_fc_hz alpha"
RESULT_VERDICT = 0
RESULT_REASON = 1
RESULT_LABEL = 2
RESULT_MARGIN = 3
RESULT_R0 = 4
RESULT_RINF = 5
RESULT_FC = 6
RESULT_LOG2_FC_HZ = 7
RESULT_ALPHA = 8
RESULT_FEATURES = 9
RESULT_SCORES = 40
RESULT_QUALITY = 56
RESULT_DELAY_PS = 57
RESULT_DELAY_HELD = 58
RESULT_RESIDUAL = 59
RESULT_NOISE = 60
RESULT_POLARISED_POINTS = 61
RESULT_JUDGED_FROM = 62
RESULT_JUDGED_TO = 63
RESULT_FAULT_FREQUENCY = 64
RESULT_FREQUENCY_EXPONENT = 65
RESULT_IMPEDANCE_EXPONENT = 66
TAGS = b"LIMS STGS COLE"


def load_limits(table: Table) -> "Any":
    words = table.words(b"LIMS", 6, -(1 << 31), 2147483647)
    require(-(1 << 30) <= words[4] <= 1 << 30)
    return words


def method_of(table: Table) -> str:
    """Its module or folder, within the detector's."""
    if not table.is_paper and table.has(b"COLE"):
        return "fit"
    if table.is_paper and not table.has(b"COLE"):
        return "paper"
    if not table.is_paper:
        return "legacy.tail"
    raise Error(Error.UNSUPPORTED)
