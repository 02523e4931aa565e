"""The generated files are fresh, and one schema means the same in each language."""

import shutil
import subprocess
import sys

import numpy as np
import pytest

from generators import c, host, mirror, parsing, schema
from generators.outputs import stale
from sensorvet.table import pack
from support import INCLUDE, ROOT, run

TOY = """
kind = 1
[enums.flag]
flags = true
members = { LOW = "", HIGH = "", RARE = { value = 256 }, RARER = "" }
[constants]
BITS = 8
SHARE = { value = 0.02, q = 22 }
THIRD = { value = 0.3, q = "BITS", round = "down" }
BOTH = "LOW | HIGH | 2^20"
[sections.row]
tag = "ROWS"
each = "column"
range = [-1000, 1000]
[sections.row.fields]
first = ""
pair = { count = 2, q = "BITS", range = [0, 512] }
last = { range = [-3, 3] }
"""
VALUES = [1, 2, 256, 512, 83886, 76, 2**20 + 3]
NAMES = ["LOW", "HIGH", "RARE", "RARER", "SHARE", "THIRD", "BOTH"]
SOUND = [-1000, 0, 512, 3, 1000, 128, 64, -3]
# A word, and a value that is just out of its range.
UNSOUND = [(0, -1001), (1, -1), (2, 513), (3, 4), (4, 1001), (6, 513), (7, -4)]


def parsed(folder, text=TOY):
    (folder / "toy.toml").write_text(text)
    return parsing.load(folder)["toy"]


def tables(folder):
    """The sound one, and then the others."""
    rows = [SOUND, SOUND[:-1], *([*SOUND[:at], bad, *SOUND[at + 1 :]] for at, bad in UNSOUND)]
    for number, words in enumerate(rows):
        (folder / f"{number}.svt").write_bytes(pack(1, 0, {"ROWS": np.int32(words).tobytes()}))
    return [f"{number}.svt" for number in range(len(rows))]


EXPECTED = [*VALUES, 64, -3] + [-5] * (1 + len(UNSOUND))


def test_nothing_that_is_generated_is_stale():
    assert [str(path.relative_to(ROOT)) for path, _ in stale()] == [], "run tools/generate"


@pytest.mark.slow
def test_a_change_reaches_every_language_and_an_edit_is_undone(tmp_path):
    for folder in ("schema", "c_core", "docs", "firmware", "host", "tools/generators"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    source = tmp_path / "schema/arma/adaptive.toml"
    source.write_text(source.read_text().replace("range = [0, 15]", "range = [0, 14]"))
    (tmp_path / "c_core/src/registry.c").unlink()
    orphan = tmp_path / "host/sensorvet/arma/gone.py"
    shutil.copy(orphan.with_name("schema.py"), orphan)
    header = tmp_path / "c_core/include/sensorvet/arma.h"
    header.write_text(header.read_text().replace("SV_ARMA_GOOD = 0", "SV_ARMA_GOOD = 9"))
    assert run(sys.executable, "-m", "generators", cwd=tmp_path / "tools").splitlines() == [
        "writing c_core/include/sensorvet/arma.h",
        "writing c_core/src/arma/adaptive/schema.h",
        "writing c_core/src/registry.c",
        "writing docs/arma-table.md",
        "writing firmware/micropython/sensorvet/arma/adaptive/schema.py",
        "removing host/sensorvet/arma/gone.py",
    ]
    assert run(sys.executable, "-m", "generators", cwd=tmp_path / "tools") == ""

    header.write_text(header.read_text().replace("/* End of generated text. */", ""))
    command = [sys.executable, "-m", "generators"]
    done = subprocess.run(command, cwd=tmp_path / "tools", capture_output=True, text=True)
    assert "arma.h: a passage lacks its end" in done.stderr


def test_in_c(need, tmp_path):
    need("cc")
    declarations = "\n".join(c.passage(parsed(tmp_path).items.values()))
    prints = "".join(f'printf("%ld ", (long)SV_TOY_{name});' for name in NAMES)
    (tmp_path / "main.c").write_text(f"""#include "loader.h"
#include <stdio.h>
{declarations}
int main(int count, char **paths) {{
    {prints}
    for (int i = 1; i < count; i++) {{
        static const uint32_t known[] = {{SV_TOY_ROW_TAG, 0}};
        uint32_t bytes[32];
        sv_table table;
        if (sv_table_open(&table, bytes, fread(bytes, 1, sizeof bytes, fopen(paths[i], "rb")))) {{
            return 1;
        }}
        sv_loader loader = sv_loader_begin(&table, SV_KIND_TOY, known, NULL, 0);
        const sv_toy_row *rows = sv_toy_row_load(&loader, 2);
        if (loader.status == SV_OK) {{
            printf("%d %d ", rows[1].pair[1], rows[1].last);
        }} else {{
            printf("%d ", loader.status);
        }}
    }}
}}""")
    core = [ROOT / f"c_core/src/{name}.c" for name in ("loader", "table", "crc32")]
    run("cc", INCLUDE, f"-I{ROOT}/c_core/src", "main.c", *core, cwd=tmp_path)
    assert list(map(int, run("./a.out", *tables(tmp_path), cwd=tmp_path).split())) == EXPECTED


def test_in_micropython(micropython, tmp_path):
    toy, used = parsed(tmp_path), {*NAMES, "load_row", "ROW_WORDS", "PAIR", "LAST"}
    text = "\n".join(mirror.module(toy, toy.items.values(), used))
    assert "FIRST" not in text
    code = f"""{text}
from sensorvet import Error
print({", ".join(NAMES)})
for path in {tables(tmp_path)}:
    try:
        words = load_row(Table.load(path), 2)
        print(words[ROW_WORDS + PAIR + 1], words[ROW_WORDS + LAST])
    except Error as error:
        print(error.status)
"""
    assert list(map(int, micropython("-c", code).split())) == EXPECTED


def test_on_the_host(tmp_path):
    toy, names = parsed(tmp_path), {}
    exec("\n".join(host.module(toy, toy.items.values())), names)
    assert [*names["Flag"], names["SHARE"], names["BOTH"]] == [1, 2, 256, 512, 0.02, 2**20 + 3]
    row = names["Row"].of(np.int32(SOUND[4:]))
    assert row == names["Row"](first=1000, pair=(0.5, 0.25), last=-3)
    assert row.pack() == np.int32(SOUND[4:]).tobytes()
    wild = names["Row"](first=5000, pair=(0.001, 0.002), last=0)
    assert np.frombuffer(wild.pack_saturating(), "<i4").tolist() == [1000, 0, 1, 0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("count = 2", "cuont = 2", "pair has the key cuont"),
        ('"LOW | HIGH', '"LOW | HIHG', "cannot work out"),
        ('"ROWS"', '"ROW"', "not four letters"),
        ('tag = "ROWS"', "", "'tag' is missing"),
        ("[sections.row", "[sections.flag", "flag is defined twice"),
        ("kind = 1", 'kind = 1\n[methods]\nonly = { has = "NONE" }', "no section has the tag NONE"),
        ("kind = 1", "kind = ", "line 2"),
    ],
)
def test_a_mistake_is_named(tmp_path, old, new, message):
    with pytest.raises(schema.SchemaError, match=f"schema/toy.toml: .*{message}"):
        parsed(tmp_path, TOY.replace(old, new))
