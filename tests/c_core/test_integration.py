"""Using the library from a project outside the checkout."""

import re

import numpy as np
import pytest

import sensorvet
from sensorvet.bis.simulation import GRID_HZ
from sensorvet.table.kinds import KINDS
from support import CLEAN, ROOT, c_array, cli, example, run

PAGE = (ROOT / "docs" / "c-integration.md").read_text()
PROJECT = "cmake_minimum_required(VERSION 3.18)\nproject(app C CXX)\nadd_executable(app {})\n"
WAYS = {
    "add_subdirectory": "add_subdirectory(sensorvet)",
    "FetchContent": f"include(FetchContent)\nFetchContent_Declare(sensorvet SOURCE_DIR {ROOT})"
    "\nFetchContent_MakeAvailable(sensorvet)",
    "find_package": "find_package(sensorvet 0.1 REQUIRED)",
}


def sweep_program(folder, name):
    example_code = re.findall(r"```c\n(.*?)```", PAGE, re.S)[0]
    assert cli("export", "builtin:bis", "-o", folder / "tissue.h").returncode == 0
    arrays = c_array("f", GRID_HZ) + c_array("r", CLEAN.real * 1e3) + c_array("x", CLEAN.imag * 1e3)
    main = "#include <stdio.h>\nint main(void) { puts(classify(f, r, x, 256)); }\n"
    (folder / name).write_text(example_code + arrays + main)


@pytest.mark.parametrize(
    ("way", "source"), list(zip(WAYS, ["app.c", "app.cpp", "app.c"], strict=True))
)
def test_cmake_projects_link_only_the_detector_that_they_use(way, source, need, tmp_path):
    need("cmake", "c++")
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
        re.findall(rf" T sv_({'|'.join(KINDS)}|link|store)_", run("nm", "out/app", cwd=tmp_path))
    )
    assert linked == {"bis"}


@pytest.mark.slow
def test_the_stream_example_from_plain_files(tmp_path):
    table, good = example("arma")
    sensorvet.export(table, tmp_path / "force.c")
    counts = (
        np.append(good.samples[:2500, 0], np.zeros(500))
        * 10.0 ** table.meta["input"]["exponents"][0]
    )
    main = '#include <stdio.h>\nint main(void) { if (start()) printf("%d", faults_in(x, 3000)); }\n'
    code = re.findall(r"```c\n(.*?)```", PAGE, re.S)[1].replace('"force.h"', '"force.c"')
    (tmp_path / "app.c").write_text(code + c_array("x", counts) + main)
    run(
        "cc",
        "-std=c99",
        f"-I{ROOT}/c_core/include",
        "app.c",
        *(ROOT / "c_core/src").rglob("*.c"),
        cwd=tmp_path,
    )
    assert run("./a.out", cwd=tmp_path) == "1"


def test_every_header_is_cpp_too(need, tmp_path):
    need("c++")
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
