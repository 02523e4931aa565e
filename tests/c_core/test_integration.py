import re
import subprocess

from sensorvet.bis.simulation import GRID_HZ
from support import CLEAN, ROOT


def array(name, values):
    return f"static const int32_t {name}[] = {{{','.join(str(round(v)) for v in values)}}};\n"


def test_the_example_in_the_docs_builds_and_classifies(table, tmp_path):
    page = (ROOT / "docs" / "c-integration.md").read_text()
    cmake, example = (re.search(rf"```{tag}\n(.*?)```", page, re.S)[1] for tag in ("cmake", "c"))
    arrays = {"t": memoryview(table.data).cast("i"), "f": GRID_HZ}
    arrays |= {"r": CLEAN.real * 1e3, "x": CLEAN.imag * 1e3}
    main = "#include <stdio.h>\nint main(void) { puts(classify(t, sizeof t, f, r, x, 256)); }"
    (tmp_path / "app.c").write_text(example + "".join(map(array, arrays, arrays.values())) + main)
    project = "cmake_minimum_required(VERSION 3.18)\nproject(app C)\nadd_executable(app app.c)\n"
    (tmp_path / "CMakeLists.txt").write_text(project + cmake)
    (tmp_path / "sensorvet").symlink_to(ROOT)
    for arguments in (["-B", "out"], ["--build", "out"]):
        subprocess.run(["cmake", *arguments], cwd=tmp_path, check=True)
    assert subprocess.check_output(tmp_path / "out" / "app") == b"clean\n"
