"""Arguments that several commands share."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from sensorvet.link.port import PortOptions
from sensorvet.readers.options import FrequencyUnit, ImpedanceUnit, PhaseUnit, ReadOptions, Sign

Command = Callable[..., None]

TARGET_HELP = "twin, qemu:m0, qemu:m4, qemu:rv32, micropython, a serial port or a pyserial URL."

TableName = Annotated[
    str, Argument(metavar="TABLE", help="A .svt file, builtin:bis, builtin:eit16 or builtin:ecg.")
]
On = Annotated[str, Option("--on", metavar="TARGET", help=TARGET_HELP)]
KeyFile = Annotated[
    Path | None, Option(help="A file with the key in hexadecimal; or set SENSORVET_KEY.")
]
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


def _line(text: str, *names: str, **limits: Any) -> Any:
    return Option(*names, help=text, rich_help_panel="Serial ports", **limits)


def _port_options(
    baud: Annotated[int, _line("Speed of a serial port.", min=1)] = PortOptions.baud,
    dtr: Annotated[bool | None, _line("DTR from the moment of opening.", "--dtr/--no-dtr")] = None,
    rts: Annotated[bool | None, _line("RTS from the moment of opening.", "--rts/--no-rts")] = None,
    timeout: Annotated[
        float, _line("Seconds to wait for a reply.", min=0.1, max=600)
    ] = PortOptions.timeout,
    trace: Annotated[bool, _line("Show every byte on stderr.", "--trace")] = False,
) -> PortOptions:
    return PortOptions(baud, dtr, rts, timeout, trace)


def _spreading(name: str, gather: Callable[..., object]) -> Callable[[Command], Command]:
    """Spread a command's parameter of this name into the options that `gather` takes."""
    shared = inspect.signature(gather).parameters

    def decorate(command: Command) -> Command:
        own = [p for p in inspect.signature(command).parameters.values() if p.name != name]
        parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *shared.values())]

        @functools.wraps(command)
        def spread(**arguments: Any) -> None:
            gathered = gather(**{option: arguments.pop(option) for option in shared})
            command(**{name: gathered}, **arguments)

        spread.__dict__["__signature__"] = inspect.Signature(parameters)
        spread.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return spread

    return decorate


reads_files = _spreading("reading", _read_options)
opens_ports = _spreading("port", _port_options)
