"""Tables, as text and as a page, and the manual's example of a whole command."""

import json
import re

import pytest
from typer import Typer
from typer.testing import CliRunner

from sensorvet import InputError, arma, channels, pca
from sensorvet.evaluation.output import print_parts
from sensorvet.evaluation.tables import by_file_name, grid, out_of, shares
from sensorvet.reports.parts import Curves
from support import ROOT, cli, write_signals


def test_each_kind_of_cell_and_a_figure_that_a_row_lacks():
    rows = {
        "a": {"n": 1200, "k": 800, "float_hits": 0.5, "0.5 dB": 0, "fit": {"r0": 2}},
        "b": {"n": 0, "k": 0},
    }
    columns = [
        ("rows", "{n:,}"),
        ("R0", "{fit[r0]:.1f}"),
        ("found", out_of("k", "n")),
        *shares("float_hits", **{"0.5 dB": "faint"}),
    ]
    assert grid("title", rows.items(), columns, corner="name").rows == [
        ("name", "rows", "R0", "found", "float hits", "faint"),
        ("a", "1,200", "2.0", "800 of 1200 (66.7%)", "50.0%", "0.0%"),
        ("b", "0", "", "none", "", ""),
    ]


def test_tables_are_aligned_and_curves_are_bars(capsys):
    table = grid("Table", [("long name", {"hits": 1}), ("b", {"hits": 0.05})], shares("hits"))
    print_parts([table, Curves("Curve", "dB", [-5], {"one": [0.2]})])
    assert capsys.readouterr().out.splitlines() == [
        "Table",
        "               hits",
        "  long name  100.0%",
        "  b            5.0%",
        "",
        "Curve",
        "  dB                               one",
        "  -5   20.0% #####....................",
        "",
    ]


def test_only_files_of_one_name_keep_their_folders():
    rows = by_file_name({"a/x.csv": 1, "b/x.csv": 2, "b/y.csv": 3})
    assert rows == [("a/x.csv", 1), ("b/x.csv", 2), ("y.csv", 3)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "recording", "options", "rows"),
    [
        ("arma", lambda: arma.simulate(20), ["--rate", 100, "--trials", 1], 2),
        ("channels", lambda: channels.simulate(6).picked(range(6, 10)), ["--window", 100], 3),
        ("pca", lambda: pca.simulate_cart(120).picked(range(6)), [], 2),
    ],
)
def test_files_of_one_name_have_a_row_each(kind, recording, options, rows, tmp_path):
    paths = [tmp_path / folder / "x.csv" for folder in "ab"]
    for path in paths:
        path.parent.mkdir()
        write_signals(path, recording())
    printed = cli("evaluate", kind, *paths, *options).stdout
    assert [printed.count(str(path)) for path in paths] == [rows, rows]


@pytest.fixture
def example(tmp_path):
    """Runs the command of docs/evaluation.md on a synthetic ECG, and gives what it printed."""
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/evaluation.md").read_text(), re.S)
    exec(code, names := {})
    (app := Typer()).command()(names["command"])
    write_signals(tmp_path / "ecg.csv", channels.simulate(12))

    def run(*options):
        arguments = map(str, [tmp_path / "ecg.csv", "--rate", 500, *options])
        return CliRunner().invoke(app, [*arguments], catch_exceptions=False).stdout

    return run


def test_the_example_prints_json_or_its_table(example):
    assert json.loads(example("--json")) == {
        "untouched": {"windows": 6, "faults": 0},
        "gain doubled": {"windows": 6, "faults": 1, "named": 1},
    }
    assert re.search(r"^Synthetic faults\n.*\n.*\n  gain doubled +6 +100.0% +100.0%\n", example())


def test_a_report_is_written_too_but_never_over_an_input(example, tmp_path):
    assert "gain doubled" in example("--report", tmp_path / "r.html")
    assert "<td>gain doubled</td><td>6</td>" in (tmp_path / "r.html").read_text()
    with pytest.raises(InputError, match=r"ecg\.csv"):
        example("--report", tmp_path / "ecg.csv")
