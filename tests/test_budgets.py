"""Instructions and bytes are counted, not timed, so they are the same on every run.

No ratio to float or CMSIS-DSP is held, so that nobody gains by a slow baseline.
"""

import json

import pytest

from benchmark import counts, flags
from benchmark.work import works
from figures import costs, pages
from sensorvet.table.kinds import KINDS
from support import ROOT, built_once

# Estimated M0 cycles for the longest call. At 16 MHz: 500 samples, or 13 frames, a second.
DEADLINES = {
    "bis": 700_000,
    **dict.fromkeys(["eit", "eit-one-bad", "eit-three-bad"], 1_230_000),
    **dict.fromkeys(["channels", "ecg", "arma"], 32_000),
}
# Ceilings for the estimated cycles: the mean, and the longest call. Each leaves under 4% of room.
CYCLES = {
    "m0": {
        "matvec": (317_000, 317_000),
        "bis": (484_000, 677_000),
        "bis-paper": (375_000, 466_000),
        "eit": (824_000, 869_000),
        "eit-one-bad": (879_000, 885_000),
        "eit-three-bad": (1_000_000, 1_130_000),
        "eit-paper": (3_710_000, 3_740_000),
        "channels": (4_790, 28_700),
        "channels-paper": (1_980, 13_000),
        "ecg": (4_850, 29_100),
        "arma": (225, 5_950),
        "arma-paper": (205, 4_790),
        "pca": (37_000, 301_000),
        "cpet": (33_900, 286_000),
        "pca-paper": (38_500, 39_800),
    },
    "m4": {
        "matvec": (86_200, 86_200),
        "bis": (241_000, 341_000),
        "bis-paper": (117_000, 134_000),
        "eit": (293_000, 309_000),
        "eit-one-bad": (311_000, 314_000),
        "eit-three-bad": (354_000, 415_000),
        "eit-paper": (1_360_000, 1_370_000),
        "channels": (1_870, 8_860),
        "channels-paper": (921, 5_610),
        "ecg": (2_200, 10_600),
        "arma": (106, 2_570),
        "arma-paper": (92, 2_150),
        "pca": (18_600, 161_000),
        "cpet": (18_300, 154_000),
        "pca-paper": (12_000, 12_400),
    },
}
# Mean instructions on the M0 and the M4.
INSTRUCTIONS = {
    "matvec": (230_000, 50_000),
    "bis": (400_000, 200_000),
    "bis-paper": (400_000, 100_000),
    "eit-paper": (8_000_000, 1_500_000),
    "arma": (200, 80),
    "arma-paper": (200, 80),
}


@pytest.fixture(scope="module")
def measured(qemu, tmp_path_factory):
    def measure(folder):
        (folder / "json").write_text(json.dumps([list(counts.kernel_rows()), counts.sizes()]))

    return json.loads((built_once(tmp_path_factory, "counts", measure) / "json").read_text())


def row_of(measured, work, cpu):
    return next(row for row in measured[0] if (row["work"], row["cpu"]) == (work, cpu))


@pytest.mark.parametrize(("cpu", "board"), [("m0", "nrf51"), ("m4", "mps2")])
def test_the_counts_are_at_the_firmwares_flags(cpu, board):
    toolchain = (ROOT / "firmware/reference" / board / "toolchain.cmake").read_text()
    assert f"set(optimization {' '.join(flags.FIRMWARE[cpu])})" in toolchain


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_is_measured(kind):
    assert kind in works(), f"tools/benchmark/works/{kind}.py must have a work of that name"


@pytest.mark.parametrize("work", DEADLINES)
def test_the_longest_call_keeps_its_deadline(measured, work):
    m0 = row_of(measured, work, "m0")
    assert 0 < m0["cycles"] <= m0["most_cycles"] <= DEADLINES[work]


@pytest.mark.parametrize("cpu", counts.CPUS)
@pytest.mark.parametrize("work", ["matvec", *works()])
def test_cycles(measured, work, cpu):
    row, (mean, longest) = row_of(measured, work, cpu), CYCLES[cpu][work]
    assert 0 < row["cycles"] <= mean
    assert 0 < row["most_cycles"] <= longest


@pytest.mark.parametrize("work", INSTRUCTIONS)
def test_instructions(measured, work):
    for cpu, most in zip(counts.CPUS, INSTRUCTIONS[work], strict=True):
        assert 0 < row_of(measured, work, cpu)["instructions"] <= most


def over_budget(work, cpu, most, reason):
    mark = pytest.mark.xfail(strict=True, raises=AssertionError, reason=reason)
    return pytest.param(work, cpu, most, marks=mark)


@pytest.mark.parametrize(
    ("work", "cpu", "most"),
    [
        over_budget("bis", "m4", 100_000, "the fit of tissue and delay takes about 182,000"),
        over_budget("eit", "m0", 500_000, "the method that learns takes about 525,000"),
        over_budget("eit", "m4", 130_000, "the method that learns takes about 205,000"),
    ],
)
def test_instructions_that_the_first_release_kept_to(measured, work, cpu, most):
    assert 0 < row_of(measured, work, cpu)["instructions"] <= most


def test_no_call_takes_over_1_kb_of_stack(measured):
    rows, sizes = measured
    assert [row for row in rows + sizes["builtin"] if not 0 < row["stack_bytes"] <= 1024] == []


@pytest.mark.parametrize("kind", KINDS)
def test_the_reference_firmware_fits_in_48_kb(measured, kind):
    """With one kind, a key and a sensor, and 8 KB to spare."""
    (row,) = (row for row in measured[1]["one_kind_firmware"] if row["work"] == kind)
    assert row["code_bytes"] <= (48 - 8) * 1024


def test_no_count_in_the_manual_is_stale(measured):
    assert list(pages.stale(costs.of_counts(*measured))) == []
