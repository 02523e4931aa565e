"""Compiling for the emulated CPUs."""

import subprocess
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmark.flags import FIRMWARE, Flags
from sensorvet import Table
from sensorvet.libraries.sources import other_methods

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
CORE = ROOT / "c_core"
STRING = ROOT / "firmware/reference/string.c"
CPUS = {
    "m0": ("-mcpu=cortex-m0",),
    "m4": ("-mcpu=cortex-m4",),
    "m4f": ("-mcpu=cortex-m4", "-mfloat-abi=hard", "-mfpu=fpv4-sp-d16"),
}
CORE_FLAGS = ("-ffreestanding", "-ffunction-sections", "-fdata-sections", f"-I{CORE}/include")

_scratch = TemporaryDirectory(prefix="sensorvet-bench-")
SCRATCH = Path(_scratch.name)


def tool(name: str, *arguments: str | Path) -> str:
    return subprocess.check_output([f"arm-none-eabi-{name}", *arguments], text=True)


@cache
def compiled(cpu: str, flags: Sequence[str], source: Path) -> Path:
    path = SCRATCH / f"{source.stem}-{cpu}-{abs(hash((flags, source)))}.o"
    tool("gcc", "-c", "-mthumb", *CPUS[cpu], *flags, source, "-o", path)
    return path


def link(cpu: str, objects: Sequence[Path], kept: Iterable[str], *libraries: str) -> Path:
    first, *others = kept
    image = SCRATCH / f"{first}-{abs(hash((*objects, *others)))}.elf"
    roots = [f"-Wl,-e,{first}", *(f"-Wl,-u,{name}" for name in others)]
    options = ["-nostdlib", "-Wl,--gc-sections,-Ttext=0x1000,-z,noexecstack", *roots]
    tool("gcc", "-mthumb", *CPUS[cpu], *options, *objects, *libraries, "-lgcc", "-o", image)
    return image


def _core_objects(cpu: str, flags: Flags, sources: Iterable[Path]) -> list[Path]:
    return [compiled(cpu, (*flags, *CORE_FLAGS), source) for source in sources]


def _shared_sources() -> list[Path]:
    return [*sorted(CORE.glob("src/*.c")), STRING]


def core_image(cpu: str, flags: Flags, kinds: Iterable[str], kept: Iterable[str]) -> Path:
    """The core's shared files and those of `kinds`, with only these symbols and what they use."""
    own = [source for kind in kinds for source in sorted((CORE / "src" / kind).rglob("*.c"))]
    return link(cpu, _core_objects(cpu, flags, [*_shared_sources(), *own, HERE / "entry.c"]), kept)


def method_alone(table: Table) -> tuple[list[str], list[Path]]:
    """The options that leave out a detector's other methods, and the files of it that remain."""
    left_out = other_methods(table)
    sources = sorted((CORE / "src" / table.kind).rglob("*.c"))
    return [f"-D{option}" for option in left_out], [
        source
        for source in sources
        if not any(source.is_relative_to(CORE / folder) for folder in left_out.values())
    ]


def image_for(table: Table, cpu: str) -> Path:
    """The table reader and one method of one detector, built without the other methods' files."""
    defines, own = method_alone(table)
    objects = _core_objects(cpu, FIRMWARE[cpu], _shared_sources())
    objects += _core_objects(cpu, (*FIRMWARE[cpu], *defines), own)
    return link(cpu, objects, [f"sv_{table.kind}_runner", "sv_table_open"])


def float_image(cpu: str, flags: Flags, function: str) -> Path:
    source = HERE / "plain_float" / f"{function.removeprefix('plain_')}.c"
    # Without errno, a square root is one instruction of the FPU.
    flags = (*flags, "-fno-math-errno", f"-I{CORE}/include")
    return link(cpu, [compiled(cpu, flags, source)], [function], "-lm", "-lc")


def code_bytes(image: Path) -> int:
    """Instructions, constants and initial data, the compiler's helpers included."""
    return sum(map(int, tool("size", image).splitlines()[1].split()[:2]))
