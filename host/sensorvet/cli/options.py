"""Arguments that several commands share."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from sensorvet.readers.options import FrequencyUnit, ImpedanceUnit, PhaseUnit, ReadOptions, Sign

TARGET_HELP = "twin, qemu:m0, a serial port or a pyserial URL."

TableName = Annotated[
    str, Argument(metavar="TABLE", help="A .svt file, builtin:bis, builtin:eit16 or builtin:ecg.")
]
On = Annotated[str, Option("--on", metavar="TARGET", help=TARGET_HELP)]
Baud = Annotated[int, Option(min=1, help="Speed of a serial port.")]
Output = Annotated[Path, Option("--output", "-o", metavar="TABLE", help="The table to write.")]
Recordings = Annotated[list[Path], Argument(metavar="RECORDING", help="Known to be good.")]
Report = Annotated[Path | None, Option(metavar="OUT.html", help="Also write a page of pictures.")]
Json = Annotated[bool, Option("--json", help="Print JSON, one object a line.")]
Seed = Annotated[int, Option(min=0, help="The same inputs and seed give the same result.")]
MethodName = Annotated[
    Literal["default", "paper"], Option("--method", help="Our best method, or the paper's.")
]


def _reading(text: str) -> Any:
    return Option(help=text, rich_help_panel="Reading files")


def _read_options(
    columns: Annotated[
        str,
        _reading(
            "Columns to use, by name or number from 1; or names for all of a file with no header."
        ),
    ] = "",
    frequencies: Annotated[Path | None, _reading("A file that lists the frequencies.")] = None,
    frequency_unit: Annotated[FrequencyUnit | None, _reading("Overrides the file's.")] = None,
    impedance_unit: Annotated[ImpedanceUnit | None, _reading("Overrides the file's.")] = None,
    phase_unit: Annotated[PhaseUnit | None, _reading("Overrides the file's.")] = None,
    capacitive_sign: Annotated[Sign | None, _reading("Of a capacitor's reactance.")] = None,
    rate: Annotated[float | None, _reading("Samples a second; overrides the file's.")] = None,
    unit: Annotated[str | None, _reading("Of a signal's numbers, such as mV or 5uV.")] = None,
    variable: Annotated[str | None, _reading("The matrix to take from a .mat file.")] = None,
) -> ReadOptions:
    return ReadOptions(
        columns=tuple(name.strip() for name in columns.split(",")) if columns else (),
        frequencies=frequencies,
        frequency_unit=frequency_unit,
        impedance_unit=impedance_unit,
        phase_unit=phase_unit,
        capacitive_sign=capacitive_sign,
        rate=rate,
        unit=unit,
        variable=variable,
    )


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Spread a command's `reading: ReadOptions` parameter into one option a field."""
    shared = inspect.signature(_read_options).parameters
    own = [p for p in inspect.signature(command).parameters.values() if p.name != "reading"]
    parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *shared.values())]

    @functools.wraps(command)
    def spread(**arguments: Any) -> None:
        reading = _read_options(**{name: arguments.pop(name) for name in shared})
        command(reading=reading, **arguments)

    spread.__dict__["__signature__"] = inspect.Signature(parameters)
    spread.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return spread
