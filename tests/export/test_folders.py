"""What an export writes, and what it leaves alone."""

import json
import re

import pytest

import sensorvet
from sensorvet import InputError, load_table
from sensorvet.detection.registry import detector_for
from sensorvet.libraries import FORMS, export_library
from sensorvet.libraries.folder import RECORD
from sensorvet.table.kinds import KINDS
from support import GOLDEN, ROOT, cli, run, small_table

ARMA = load_table(GOLDEN / "format1-arma-default.svt")


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_a_library_has_one_method_of_one_kind(golden, tmp_path):
    table = load_table(GOLDEN / f"{golden}.svt")
    files = export_library(table, "zephyr", tmp_path)
    sources = [path.relative_to(tmp_path / "src") for path in (tmp_path / "src").rglob("*.c")]
    assert {path.parts[0] for path in sources if path.parts[1:]} == {table.kind}
    assert not {path.stem for path in files} & {*KINDS, "link", "store", "auth"} - {table.kind}

    own = ROOT / "c_core/src" / table.kind
    methods = {path.parent.name for path in own.rglob("*.c") if path.parent != own}
    method = detector_for(table).kernel_method
    kept = {path.parent.name for path in sources if path.parts[2:]}
    assert kept == methods & {method}
    config = (tmp_path / "include/sensorvet/config.h").read_text()
    assert {name.lower() for name in re.findall(r"#define SV_NO_[A-Z]+_(\w+)", config)} == (
        methods - kept
    )


@pytest.mark.parametrize("form", FORMS)
def test_every_kind_is_exported_whole(form, tmp_path):
    for kind in KINDS:
        table = small_table(kind, "paper")
        files = export_library(table, form, tmp_path / kind)
        assert set(contents(tmp_path / kind)) == {
            RECORD,
            *(path.relative_to(tmp_path / kind).as_posix() for path in files),
        }
        header = next(path for path in files if path.name == "sensorvet_table.h").read_text()
        words = re.findall(r"0x(\w{8})", header.partition("};")[0])
        assert b"".join(bytes.fromhex(word)[::-1] for word in words) == table.data


def test_the_licence_is_the_projects(tmp_path):
    export_library(ARMA, "arduino", tmp_path)
    assert (tmp_path / "LICENSE").read_text() == (ROOT / "LICENSE").read_text()


@pytest.mark.parametrize("rate", ["NaN", "1e999", "-5", "1e-30", "1e30", "null"])
def test_no_text_of_a_table_becomes_code(rate, tmp_path):
    meta = f'{{"input":{{"exponents":[0],"units":["*/ #error @kind@"],"rate_hz":{rate}}}}}'
    hostile = ARMA.with_sections({"labl": b'*/ #error "\\\0' * 4, "meta": meta.encode()})
    export_library(hostile, "single", tmp_path)
    assert b"*/ #error" not in b"".join(contents(tmp_path).values())
    run("cc", "-Werror", "-fsyntax-only", "-I.", "example/main.c", cwd=tmp_path)


def test_another_export_replaces_the_first_and_keeps_the_users_files(table, tmp_path):
    export_library(ARMA, "arduino", tmp_path / "fresh")
    export_library(table, "arduino", tmp_path / "used")
    for folder in ("fresh", "used"):
        (tmp_path / folder / "src/mine.c").write_text("int mine;")
    export_library(ARMA, "arduino", tmp_path / "used")
    assert contents(tmp_path / "used") == contents(tmp_path / "fresh")
    assert not (tmp_path / "used/src/core/bis").exists()


def test_an_edited_example_is_never_lost(table, tmp_path):
    export_library(ARMA, "single", tmp_path)
    (tmp_path / "example/main.c").write_text("edited")
    export_library(ARMA.with_sections({"note": b"retrained"}), "single", tmp_path)
    before = contents(tmp_path)
    assert before["example/main.c"] == b"edited"
    with pytest.raises(InputError, match=r"main\.c: was edited"):
        export_library(table, "single", tmp_path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("existing", "message"),
    [
        ("out", "out: is a file"),
        ("out/src", "src: is a file"),
        ("out/README.md", "will not be overwritten"),
        ("out/LICENSE/inside", "will not be overwritten"),
    ],
)
def test_nothing_is_written_if_anything_is_in_the_way(tmp_path, existing, message):
    (tmp_path / existing).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / existing).write_text("mine")
    with pytest.raises(InputError, match=message):
        export_library(ARMA, "zephyr", tmp_path / "out")
    assert contents(tmp_path) == {existing: b"mine"}


def test_a_damaged_record_removes_nothing(tmp_path):
    export_library(ARMA, "single", tmp_path / "other")
    digest = json.loads((tmp_path / "other" / RECORD).read_text())["sensorvet.c"]
    before = contents(tmp_path / "other")
    (tmp_path / "out").mkdir()
    for record in ("", "[1]", '{"\\u0000": 1}', json.dumps({"../other/sensorvet.c": digest})):
        (tmp_path / "out" / RECORD).write_text(record)
        export_library(ARMA, "single", tmp_path / "out")
        assert contents(tmp_path / "out") == contents(tmp_path / "other") == before


@pytest.mark.slow
def test_the_command(tmp_path):
    done = cli("export", "builtin:bis", "--as", "esp-idf", "-o", tmp_path / "components/sensorvet")
    assert done.returncode == 0
    manifest = (tmp_path / "components/sensorvet/idf_component.yml").read_text()
    assert f'version: "{sensorvet.__version__}"' in manifest
    done = cli("export", "builtin:bis", "--as", "mbed", "-o", tmp_path / "mbed")
    assert (done.returncode, "platformio" in done.stderr) == (2, True)
    with pytest.raises(InputError, match="choose from arduino"):
        export_library(ARMA, "mbed", tmp_path / "mbed")
    assert not (tmp_path / "mbed").exists()
