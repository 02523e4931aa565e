"""The C's loops over the directions, plain and tuned, against their formulas."""

import numpy as np
import pytest

from support import INCLUDE, ROOT, c_array, run

FOLDER = ROOT / "c_core/src/eit/adaptive"
# Odd, so that the last word holds padding.
COUNT = 51
PROGRAM = """
#include <stdio.h>
#include "loops.h"
static union { int32_t aligned; sv_halfword at[COUNT + 1]; } pattern, weights, values;
int main(void) {
    for (int i = 0; i < COUNT; i++) {
        pattern.at[i] = given[i];
        weights.at[i] = given[COUNT + i];
        values.at[i] = given[2 * COUNT + i];
    }
    const sv_eit_products sums = sv_eit_weighted_products(pattern.at, weights.at, values.at, COUNT);
    printf("%d %d", (int)sums.along, (int)sums.square);
    const sv_eit_mixture mixture = {15360, GAIN, 11};
    sv_eit_mix(values.at, pattern.at, COUNT, &mixture);
    for (int i = 0; i < COUNT; i++) printf(" %d", values.at[i]);
    return 0;
}
"""


@pytest.mark.parametrize("options", [[], ["-DSV_PORTABLE"]], ids=["tuned", "plain"])
@pytest.mark.parametrize("gain", [99, -32767], ids=["in range", "saturating"])
def test_the_loops_give_their_formulas(options, gain, tmp_path):
    rng = np.random.default_rng(0)
    bounds = [(-(2**13), 2**13), (0, 2**11), (-(2**11), 2**11)]
    pattern, weights, values = given = [rng.integers(*each, COUNT) for each in bounds]
    head = f"#include <stdint.h>\n#define COUNT {COUNT}\n#define GAIN {gain}\n"
    (tmp_path / "main.c").write_text(head + c_array("given", np.concatenate(given)) + PROGRAM)
    sources = ["main.c", FOLDER / "loops.c"]
    run("cc", "-O2", INCLUDE, f"-I{FOLDER}", *options, *sources, "-o", "main", cwd=tmp_path)

    weighted = (weights * pattern + 2**15) >> 16
    mixed = ((15360 * values + gain * pattern + 2**13) >> 14).clip(-(2**11), 2**11 - 1)
    printed = list(map(int, run("./main", cwd=tmp_path).split()))
    assert printed == [weighted @ values, weighted @ pattern, *mixed]
