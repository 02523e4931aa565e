"""The kernel of relations: hostile tables, a reset, and the same bits in MicroPython."""

import numpy as np
import pytest

import sensorvet
from sensorvet import TableError, pca
from sensorvet.detection.registry import detector_for
from sensorvet.pca.relations.schema import TERMS_TAG, Column, Formula, Trait
from sensorvet.table.fixed_point import to_readings
from sensorvet.twin import Kernel
from support import (
    GOLDEN,
    INCLUDE,
    c_array,
    one_method,
    run,
    with_sections,
    with_word,
    words_of,
)

CART = sensorvet.load_table("builtin:cpet")
# The first formula of builtin:cpet is a sum of two of its variables.
OUT_OF_BOUNDS = [
    (Column, "step", -1),
    (Column, "step", 2**24),
    (Column, "low", -(2**23) - 1),
    (Column, "high", 2**23),
    (Column, "reach", -1),
    (Column, "handicap", 1024),
    (Formula, "first_term", -1),
    (Formula, "first_term", len(CART.words(TERMS_TAG)) - 1),
    (Formula, "term_count", 0),
    (Formula, "term_count", 16),
    (Formula, "offset", 2**24),
    (Formula, "offset", -(2**24) - 1),
    (Formula, "tolerance", -1),
    (Formula, "freedom", 2**24),
    (Formula, "widening", -1),
]
MALFORMED = [
    *(with_word(CART, part.TAG, part.position(name), word) for part, name, word in OUT_OF_BOUNDS),
    with_word(CART, TERMS_TAG, 0, 2 * len(CART.sensors)),
    with_sections(CART, **{Column.TAG: CART.sections[Column.TAG] + bytes(4)}),
    with_sections(CART, **{Column.TAG: CART.sections[Column.TAG] * 2}),
    with_sections(CART, **{Formula.TAG: CART.sections[Formula.TAG] * 4}),
    with_sections(CART, **{TERMS_TAG: b""}),
    with_sections(CART, **{Column.TAG: b"", Formula.TAG: b""}),
]


def faulty_breaths(table, count=60):
    detector, rng = detector_for(table), np.random.default_rng(0)
    rows = detector.accept(pca.simulate_cart(count, seed=4)).samples.copy()
    for row in range(6, count, 2):
        places = rng.choice(np.flatnonzero(np.isfinite(rows[row])), row % 3 + 1)
        rows[row, places] *= rng.choice([0, -1, 0.8, 1.1, 1.3, 40, np.nan], len(places))
    return to_readings(rows, detector.scales)


def wild(seed):
    """A table that passes the checks at opening, with numbers that no training would give."""
    rng = np.random.default_rng(seed)
    columns, formulas = (
        CART.words(part.TAG).reshape(-1, part.size()).copy() for part in (Column, Formula)
    )
    terms = CART.words(TERMS_TAG).copy()
    flags, step, reach = map(Column.position, ("flags", "step", "reach"))
    columns[:, flags] ^= rng.integers(512, size=len(columns)) & ~int(Trait.GAS_FLOW)
    columns[:, step : reach + 1] = rng.choice([0, 1, 2**23 - 1], (len(columns), 4))
    columns[:, reach] = 2**24 - 1 - seed % 2 * columns[:, reach]
    flags, offset, variables = map(Formula.position, ("flags", "offset", "variables"))
    formulas[:, flags] ^= np.bitwise_and(*rng.integers(512, size=(2, len(formulas))))
    formulas[:, offset:variables] = rng.choice([0, 1, 3000, 2**24 - 1], (len(formulas), 4))
    formulas[::3, variables:] = -1
    terms[::2] = terms[::2] & 0xFFFF | rng.choice([-32768, 1, 32767], len(terms[::2])) << 16
    sections = {Column.TAG: columns, Formula.TAG: formulas, TERMS_TAG: terms}
    return with_sections(CART, **{tag: words.tobytes() for tag, words in sections.items()})


def on_the_mirror(micropython, folder, data, rows):
    (folder / "t.svt").write_bytes(data)
    (folder / "rows.py").write_text(f"ROWS = {rows.tolist()}")
    code = "import sensorvet as s, rows\nd = s.detector(s.Table.load('t.svt'))\n"
    code += "for _ in 'ab':\n for row in rows.ROWS: print(*d.push(row).words)\n d.reset()"
    return np.array(micropython("-c", code).split(), int).reshape(2, -1)


def test_a_number_out_of_bounds_is_refused():
    for data in MALFORMED:
        with pytest.raises(TableError):
            Kernel(data)


def test_the_mirror_refuses_the_same(micropython, tmp_path):
    for number, data in enumerate(MALFORMED):
        (tmp_path / f"{number}.svt").write_bytes(data)
    code = f"import sensorvet as s\nfor n in range({len(MALFORMED)}):\n"
    code += " try: s.detector(s.Table.load(f'{n}.svt'))\n except s.Error as e: print(e.args[0])"
    assert micropython("-c", code).split() == [b"MALFORMED"] * len(MALFORMED)


@pytest.mark.parametrize("seed", [None, 0, 1, 2])
def test_the_mirror_gives_the_same_words_and_again_after_a_reset(micropython, tmp_path, seed):
    data, rows = CART.data if seed is None else wild(seed), faulty_breaths(CART)
    expected = words_of(data, [np.append(0, row) for row in rows])
    assert on_the_mirror(micropython, tmp_path, data, rows).tolist() == [expected.tolist()] * 2


PROGRAM = """
#include <stdio.h>
#include "sensorvet/pca.h"
int main(void) {
    static uint64_t memory[1024];
    size_t size = sizeof memory;
    sv_table table;
    sv_pca *pca;
    sv_pca_result result;
    if (sv_table_open(&table, bytes, sizeof bytes) || sv_pca_open(&pca, &table, memory, &size)) {
        return 1;
    }
    for (int pass = 0; pass < 2; pass++, sv_pca_reset(pca)) {
        for (size_t at = 0; at < sizeof rows / 4; at += sv_pca_width(pca)) {
            const int has_result = sv_pca_update(pca, rows + at, &result);
            printf("%d %d %d %u\\n", has_result, result.label, result.score, result.repaired[0]);
        }
    }
    return 0;
}
"""


@pytest.mark.slow
@pytest.mark.parametrize("name", ["relations", "default", "paper", "wild"])
def test_each_method_links_alone_and_starts_afresh_after_a_reset(tmp_path, name):
    if name in ("default", "paper"):
        table = sensorvet.load_table(GOLDEN / f"format1-pca-{name}.svt")
        good = detector_for(table).typical(np.random.default_rng(0))
        rows = to_readings(good * np.where(np.eye(*good.shape), 12, 1))
    else:
        table, rows = (
            CART if name == "relations" else sensorvet.Table(wild(1)),
            faulty_breaths(CART),
        )
    detector = detector_for(table)
    arrays = c_array("bytes", np.frombuffer(table.data, "<i4")) + c_array("rows", rows.ravel())
    (tmp_path / "main.c").write_text("#include <stdint.h>\n" + arrays + PROGRAM)
    flags = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", INCLUDE]
    run("cc", *flags, "main.c", *one_method(table), "-o", "app", cwd=tmp_path)
    first, second = np.array(run("./app", cwd=tmp_path).split(), int).reshape(2, -1, 4)
    records = words_of(table, [np.append(0, row) for row in rows]).view(detector.record_type)
    assert first.tolist() == second.tolist()
    assert first[:, 1].tolist() == records["label"].tolist()
    assert (
        first[:, 3].tolist()
        == (detector.replaced(records)[:, :32] @ 2 ** np.arange(min(detector.width, 32))).tolist()
    )
    assert (first[:, 0].all(), first[:, 2].max() > 256) == (True, True)
