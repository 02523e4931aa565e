"""Compiling for the emulated CPUs."""

import subprocess
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
CORE = ROOT / "c_core"
CPUS = {
    "m0": ("-mcpu=cortex-m0",),
    "m4": ("-mcpu=cortex-m4",),
    "m4f": ("-mcpu=cortex-m4", "-mfloat-abi=hard", "-mfpu=fpv4-sp-d16"),
}
# As the reference firmware is built. The float code has the speed setting, and newlib's libm.
CORE_FLAGS = ("-ffreestanding", "-ffunction-sections", "-fdata-sections", f"-I{CORE}/include")
OPTIMIZATION = {"m0": "-Os", "m4": "-O2"}
FLOAT_FLAGS = ("-O2", "-fno-math-errno")

_scratch = TemporaryDirectory(prefix="sensorvet-bench-")


def tool(name: str, *arguments: str | Path, folder: Path | None = None) -> str:
    return subprocess.check_output([f"arm-none-eabi-{name}", *arguments], text=True, cwd=folder)


@cache
def _objects(cpu: str, flags: Sequence[str], *sources: Path) -> list[Path]:
    folder = Path(_scratch.name) / f"{cpu}{abs(hash((flags, sources)))}"
    folder.mkdir()
    tool("gcc", "-c", "-mthumb", *CPUS[cpu], *flags, *sources, folder=folder)
    return sorted(folder.glob("*.o"))


def _link(cpu: str, objects: Sequence[Path], kept: Iterable[str], *libraries: str) -> Path:
    first, *others = kept
    image = objects[0].with_name(f"{first}{len(others)}.elf")
    roots = [f"-Wl,-e,{first}", *(f"-Wl,-u,{name}" for name in others)]
    options = ["-nostdlib", "-Wl,--gc-sections,-Ttext=0x1000,-z,noexecstack", *roots]
    tool("gcc", "-mthumb", *CPUS[cpu], *options, *objects, *libraries, "-lgcc", "-o", image)
    return image


def core_image(cpu: str, kept: Iterable[str]) -> Path:
    """The core, with only these symbols and what they use."""
    sources = [*sorted(CORE.rglob("*.c")), ROOT / "firmware/reference/string.c", HERE / "entry.c"]
    return _link(cpu, _objects(cpu, (OPTIMIZATION[cpu], *CORE_FLAGS), *sources), kept)


def float_image(cpu: str, function: str) -> Path:
    objects = _objects(cpu, FLOAT_FLAGS, *sorted((HERE / "plain_float").glob("*.c")))
    return _link(cpu, objects, [function], "-lm", "-lc")


def code_bytes(image: Path) -> int:
    """Instructions and constants, the compiler's helpers included."""
    return int(tool("size", image).splitlines()[1].split()[0])
