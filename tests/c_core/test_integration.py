"""Using the library from a project outside the checkout."""

import re
import runpy
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import sensorvet
from sensorvet import bis
from sensorvet.bis.simulation import GRID_HZ, draw_setup
from support import CLEAN, ROOT, cli, example

PAGE = (ROOT / "docs" / "c-integration.md").read_text()
PROJECT = "cmake_minimum_required(VERSION 3.18)\nproject(app C CXX)\nadd_executable(app {})\n"
WAYS = {
    "add_subdirectory": "add_subdirectory(sensorvet)",
    "FetchContent": f"include(FetchContent)\nFetchContent_Declare(sensorvet SOURCE_DIR {ROOT})"
    "\nFetchContent_MakeAvailable(sensorvet)",
    "find_package": "find_package(sensorvet 0.1 REQUIRED)",
}


def run(*command, cwd):
    return subprocess.run(
        [*map(str, command)], cwd=cwd, check=True, capture_output=True, text=True
    ).stdout


def array(name, values):
    return f"static const int32_t {name}[] = {{{','.join(str(round(v)) for v in values)}}};\n"


def sweep_program(folder, name):
    example_code = re.findall(r"```c\n(.*?)```", PAGE, re.S)[0]
    assert cli("export", "builtin:bis", "-o", folder / "tissue.h").returncode == 0
    arrays = array("f", GRID_HZ) + array("r", CLEAN.real * 1e3) + array("x", CLEAN.imag * 1e3)
    main = "#include <stdio.h>\nint main(void) { puts(classify(f, r, x, 256)); }\n"
    (folder / name).write_text(example_code + arrays + main)


@pytest.mark.parametrize(
    ("way", "source"), list(zip(WAYS, ["app.c", "app.cpp", "app.c"], strict=True))
)
def test_cmake_projects_link_only_the_detector_that_they_use(way, source, tmp_path):
    sweep_program(tmp_path, source)
    (tmp_path / "sensorvet").symlink_to(ROOT)
    link = "\ntarget_link_libraries(app PRIVATE sensorvet::sensorvet)\n"
    (tmp_path / "CMakeLists.txt").write_text(PROJECT.format(source) + WAYS[way] + link)
    if way == "find_package":
        for step in (
            ["-S", ROOT, "-B", "library"],
            ["--build", "library"],
            ["--install", "library", "--prefix", "prefix"],
        ):
            run("cmake", *step, cwd=tmp_path)
    for step in (["-B", "out", f"-DCMAKE_PREFIX_PATH={tmp_path / 'prefix'}"], ["--build", "out"]):
        run("cmake", *step, cwd=tmp_path)
    assert run("out/app", cwd=tmp_path) == "clean\n"
    linked = set(
        re.findall(
            r" T sv_(bis|eit|channels|arma|pca|link|store)_", run("nm", "out/app", cwd=tmp_path)
        )
    )
    assert linked == {"bis"}


def test_the_stream_example_from_plain_files(tmp_path):
    table, good = example("arma")
    sensorvet.export(table, tmp_path / "force.c")
    counts = (
        np.append(good.samples[:2500, 0], np.zeros(500))
        * 10.0 ** table.meta["input"]["exponents"][0]
    )
    main = '#include <stdio.h>\nint main(void) { if (start()) printf("%d", faults_in(x, 3000)); }\n'
    code = re.findall(r"```c\n(.*?)```", PAGE, re.S)[1].replace('"force.h"', '"force.c"')
    (tmp_path / "app.c").write_text(code + array("x", counts) + main)
    run(
        "cc",
        "-std=c99",
        f"-I{ROOT}/c_core/include",
        "app.c",
        *(ROOT / "c_core/src").rglob("*.c"),
        cwd=tmp_path,
    )
    assert run("./a.out", cwd=tmp_path) == "1"


def test_every_header_is_cpp_too(tmp_path):
    for header in (ROOT / "c_core/include/sensorvet").iterdir():
        run(
            "c++",
            "-xc++",
            "-Wall",
            "-Wpedantic",
            "-Werror",
            "-fsyntax-only",
            f"-I{ROOT}/c_core/include",
            "-include",
            header,
            "/dev/null",
            cwd=tmp_path,
        )


def test_the_ad5933_example_turns_registers_into_a_verdict(tmp_path):
    """The chip stops at 100 kHz, so the synthetic tissue is slowed tenfold."""
    slowed = [
        replace(each, sweeps=[replace(s, frequency_hz=GRID_HZ / 10) for s in each.sweeps])
        for each in bis.simulate(20, 7)
    ]
    sensorvet.export(bis.train(slowed), tmp_path / "table.h")
    for step in (["-S", ROOT / "examples/ad5933", "-B", "."], ["--build", "."]):
        run("cmake", *step, cwd=tmp_path)
    hertz, rng = np.geomspace(300, 1e5, 64).round(), np.random.default_rng(1)
    for label in ("clean", "A"):
        setup = draw_setup(label, rng)
        z = setup.measure(10 * hertz) * 500 / setup.tissue.r0
        gain = 9000 * np.exp(1j * (1.6 + hertz / 2e5))
        points = np.zeros(64, [("hertz", "<i4"), ("registers", "<i2", 4)])
        points["hertz"], points["registers"] = (
            hertz,
            np.column_stack([gain, gain * 470 / z.conj()]).view(float).round(),
        )
        said = subprocess.run(
            tmp_path / "ad5933", input=points.tobytes(), capture_output=True
        ).stdout.decode()
        assert said.startswith(f"{label}, R0 ")
        assert label != "clean" or abs(int(said.split()[2]) - 500) < 5


def test_exported_names_cannot_become_code(table, tmp_path):
    hostile = table.with_sections({"labl": b'*/ #error "\\\0' * 7, "test": None})
    sensorvet.export(hostile, tmp_path / "9 é*.h")
    sensorvet.export(hostile, tmp_path / "table.py")
    run("cc", "-Werror", "-fsyntax-only", "-xc", "9 é*.h", cwd=tmp_path)
    assert runpy.run_path(tmp_path / "table.py")["DATA"] == hostile.data
