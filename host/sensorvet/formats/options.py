"""What a user may say of a file that the file does not say itself."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

FrequencyUnit = Literal["Hz", "kHz", "MHz", "rad/s"]
ImpedanceUnit = Literal["ohm", "kohm", "Mohm", "mohm"]
PhaseUnit = Literal["deg", "rad"]
Sign = Literal["negative", "positive"]
DecimalMark = Literal["point", "comma"]
Delimiter = Literal["comma", "semicolon", "tab", "spaces", "bar"]
FrameOrder = Literal["from-drive", "from-zero", "padded"]


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Settles what a file leaves open. Each field is the command-line option of the same name."""

    columns: tuple[str, ...] = ()
    frequencies: Path | None = None
    frequency_unit: FrequencyUnit | None = None
    impedance_unit: ImpedanceUnit | None = None
    phase_unit: PhaseUnit | None = None
    capacitive_sign: Sign | None = None
    rate: float | None = None
    unit: str | None = None
    variable: str | None = None
    sheet: str | None = None
    time_column: str | None = None
    missing: tuple[float, ...] = ()
    decimal: DecimalMark | None = None
    delimiter: Delimiter | None = None
    frame_order: FrameOrder | None = None
