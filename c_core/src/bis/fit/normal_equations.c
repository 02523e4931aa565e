#include "normal_equations.h"

#define WEIGHT_BITS 24

void sv_fit_clear(sv_fit_equations *equations) {
    /* Word by word: a small C library's memset goes byte by byte. */
    for (int i = 0; i < SV_FIT_COLUMNS; i++) {
        for (int j = i; j < SV_FIT_COLUMNS; j++) {
            equations->sums[i][j] = 0;
        }
    }
}

#define ADD_PRODUCT(j) (sums[j] += column.r * columns[j].r + column.x * columns[j].x)

/* sums[i][j] += Re(conj(columns[i]) columns[j]), for j from i on. The loop over j is unrolled and
 * entered at the diagonal: as a plain loop it takes nearly twice the cycles, and a Cortex-M0
 * misses its deadline. */
void sv_fit_add_bin(sv_fit_equations *equations, const sv_point *columns) {
    for (int i = 0; i < SV_FIT_COLUMNS; i++) {
        const sv_point column = columns[i];
        int32_t *sums = equations->sums[i];
        switch (i) {
        case 0:
            ADD_PRODUCT(0);
            /* fall through */
        case 1:
            ADD_PRODUCT(1);
            /* fall through */
        case 2:
            ADD_PRODUCT(2);
            /* fall through */
        case 3:
            ADD_PRODUCT(3);
            /* fall through */
        case 4:
            ADD_PRODUCT(4);
            /* fall through */
        default:
            ADD_PRODUCT(5);
        }
    }
}

/* *sum -= factor * share. Only equations without a solution come near the saturation. */
static inline void subtract_share(int32_t *sum, int32_t factor, int32_t share) {
    *sum = sv_clamp64(*sum - (sv_multiply(factor, share) >> WEIGHT_BITS), INT32_MAX);
}

/* Gauss-Jordan elimination: row k is divided by its pivot, and sums[i][k] times that is taken from
 * each other row i. The matrix is symmetric and positive, so it needs no pivoting. */
void sv_fit_solve(sv_fit_equations *equations, int unknowns) {
    for (int k = 0; k < unknowns; k++) {
        int32_t *row = equations->sums[k];
        const uint32_t pivot = (uint32_t)sv_max(row[k], 0) + (uint32_t)SV_FIT_RIDGE;
        /* One division serves the row: inverse = 2^(29 + length) / pivot, which has 30 bits. */
        const int length = sv_bit_length32(pivot);
        const int32_t inverse = (int32_t)sv_divide(UINT64_C(1) << 61, pivot << (32 - length));
        const int down = 29 + length - WEIGHT_BITS;
        /* Backwards, so that row[i] is still undivided when the rows below need it. */
        for (int j = SV_FIT_COLUMNS - 1; j > k; j--) {
            const int32_t share = sv_clamp64(sv_multiply(row[j], inverse) >> down, INT32_MAX);
            for (int i = 0; i < k; i++) {
                subtract_share(&equations->sums[i][j], equations->sums[i][k], share);
            }
            /* Below the diagonal, sums[i][k] is kept as sums[k][i]. */
            for (int i = k + 1; i <= j && i < unknowns; i++) {
                subtract_share(&equations->sums[i][j], row[i], share);
            }
            row[j] = share;
        }
    }
}
