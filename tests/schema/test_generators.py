"""The generated files are fresh, and one schema means the same in each language."""

import shutil
import subprocess
import sys
from typing import get_args

import numpy as np
import pytest

from generators import c, host, manual, mirror, parsing, schema
from generators.outputs import stale
from sensorvet.table import pack
from support import INCLUDE, ROOT, run

TOY = """
kind = 1
[enums.flag]
flags = true
members = { LOW = "", HIGH = "", RARE = { value = 256 }, RARER = "" }
[enums.side]
literal = "Side"
c_name = "toy_side"
members = { LEFT = "", RIGHT = "" }
[constants]
BITS = 8
SHARE = { value = 0.02, q = 22 }
THIRD = { value = 0.3, q = "BITS", round = "down" }
BOTH = "LOW | HIGH | 2^20"
[magics]
MARK = "\\u0089TOY"
[layouts.head.fields]
mark = { type = "tag" }
small = { type = "u8" }
signed_byte = { type = "i8" }
half = { type = "u16" }
word = ""
key = { type = "bytes", count = "BITS" }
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
HEAD = b"\x89TOY" + bytes([200, 255, 1, 128, 0, 0, 0, 128]) + b"abcdefgh"
HEAD_NUMBERS = [200, -1, 2**15 + 1, 2**31]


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

    cycle = tmp_path / "firmware/micropython/sensorvet/arma/cycle.py"
    cycle.write_text((sound := cycle.read_text()) + "_CYCLE = const(0)\n")
    header.write_text("")
    done = subprocess.run(command, cwd=tmp_path / "tools", capture_output=True, text=True)
    assert "cycle.py: _CYCLE is defined twice" in done.stderr
    cycle.write_text(sound)

    names = "/* Generated from schema/arma.toml: KIND\n * label */\n/* End of generated text. */\n"
    header.write_text(names)
    done = subprocess.run(command, cwd=tmp_path / "tools", capture_output=True, text=True)
    assert "arma.h: a passage's names must fit one line" in done.stderr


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


def test_a_layout_in_c(need, tmp_path):
    need("cc")
    toy = parsed(tmp_path)
    items = [toy.items[name] for name in ("BITS", "MARK", "head", "side")]
    declarations = "\n".join(c.passage(items))
    (tmp_path / "head").write_bytes(HEAD)
    (tmp_path / "main.c").write_text(f"""#include "sensorvet/table.h"
#include <stdio.h>
{declarations}
int main(void) {{
    sv_toy_head h;
    const toy_side side = SV_TOY_RIGHT;
    if (fread(&h, sizeof h, 1, fopen("head", "rb")) && h.mark == SV_TOY_MARK && side == 1) {{
        printf("%d %d %d %u %.8s", h.small, h.signed_byte, h.half, h.word, h.key);
    }}
}}""")
    run("cc", INCLUDE, "main.c", cwd=tmp_path)
    assert run("./a.out", cwd=tmp_path).split() == [*map(str, HEAD_NUMBERS), "abcdefgh"]


def test_a_private_passage_in_micropython_has_what_its_file_uses_and_keeps_no_variable(
    micropython, tmp_path
):
    names, used = ["_head", "_MARK", "_flag"], {"_HEAD", "_HEAD_SIZE", "_MARK", "_RARE", "LOW"}
    text = "\n".join(mirror.passage(parsed(tmp_path), names, used, used))
    assert "LOW" not in text
    code = f"""import struct
from micropython import const
{text}
mark, *numbers, key = struct.unpack(_HEAD, {HEAD})
assert mark == _MARK and key == b"abcdefgh" and "_RARE" not in globals()
print(_HEAD_SIZE, _RARE, *numbers)
"""
    assert list(map(int, micropython("-c", code).split())) == [len(HEAD), 256, *HEAD_NUMBERS]


def test_a_private_passage_of_everything_prefers_a_methods_name_to_its_kinds(tmp_path):
    (tmp_path / "toy").mkdir()
    (tmp_path / "toy/own.toml").write_text("""
[constants]
BITS = 3
[results.result.fields]
first = ""
array = { count = 2 }
late = ""
last = ""
""")
    parsed(tmp_path)
    used = {"_BITS", "_RARE", "_RESULT_FIELDS", "_RESULT_LAST_FIELDS"}
    assert mirror.passage(parsing.load(tmp_path)["toy/own"], ["_*"], set(), used) == [
        "_RARE = const(256)",
        "_BITS = const(3)",
        '_RESULT_FIELDS = const("first")',
        '_RESULT_LAST_FIELDS = const("late last")',
    ]


def test_a_layout_and_a_literal_on_the_host(tmp_path):
    toy, names = parsed(tmp_path), {}
    exec("\n".join(host.module(toy, toy.items.values())), names)
    head = names["Head"](names["MARK"], *HEAD_NUMBERS, key=b"abcdefgh")
    assert (head.pack(), head.size()) == (HEAD, len(HEAD))
    assert names["Head"].unpack(b"--" + HEAD + b"more", 2) == head
    assert get_args(names["Side"]) == ("left", "right")


def test_a_layout_and_a_run_of_constants_in_the_manual(tmp_path):
    lines = manual.passage(parsed(tmp_path), ["MARK", "SHARE", "head"])
    assert lines[3:5] == ["| `MARK` | `89 54 4F 59` |", "| `SHARE` | 0.02 |"]
    assert lines[-3:-1] == ["| 8 | 4 | `word` |", "| 12 | 8 | `key` |"]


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
        ("u0089TOY", "u0089TO", "MARK is not four letters"),
        ('"i8"', '"i9"', "the type of signed_byte is none of"),
        ('"i8"', '"u16"', "signed_byte is not aligned"),
        ('"bytes", count = "BITS"', '"bytes"', "key must have a count"),
        ('"bytes", count = "BITS"', '"bytes", count = 3', "head is not whole words"),
        ('word = ""', 'size = ""', "size is a method"),
        ('RIGHT = ""', "RIGHT = { value = 2 }", "must count from 0"),
    ],
)
def test_a_mistake_is_named(tmp_path, old, new, message):
    with pytest.raises(schema.SchemaError, match=f"schema/toy.toml: .*{message}"):
        parsed(tmp_path, TOY.replace(old, new))
