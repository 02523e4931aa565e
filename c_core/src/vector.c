#include "vector.h"

#include "sensorvet/matvec.h"

/* Generated from schema/vectors.toml: PRODUCT_BITS MAX_NARROW_BITS ENERGY_TERMS VANISHING_SHIFT */
/* clang-format off */
/* A line of a matrix times a narrow vector stays under 2^this. */
#define SV_PRODUCT_BITS 30
/* No narrow vector passes +-2^this, so each rounds to a halfword. */
#define SV_MAX_NARROW_BITS 14
/* So many squares of values within +-2^NARROW_BITS add up within 31 bits. */
#define SV_ENERGY_TERMS 256
/* Shifted right by this or more, every wide word rounds to 0. */
#define SV_VANISHING_SHIFT 25
/* clang-format on */
/* End of generated text. */

/* Generated from schema/vectors.toml: MAX_MATRIX_ROWS MAX_MATRIX_EXPONENT matrix_header */
/* clang-format off */
/* The most rows that one matrix has. */
#define SV_MAX_MATRIX_ROWS 1024
/* The most fraction bits that its halfwords have. */
#define SV_MAX_MATRIX_EXPONENT 30

/* A section of matrices begins with this. One or more of that shape follow, in halfwords, row by
 * row. */
typedef struct SV_MAY_ALIAS {
    int32_t rows;
    int32_t columns;  /* without the padding */
    int32_t exponent; /* the halfwords have so many fraction bits */
} sv_matrix_header;
/* clang-format on */
/* End of generated text. */

static const sv_halfword *block_of(const sv_matrix *matrix, int32_t block) {
    return matrix->data + (ptrdiff_t)block * matrix->rows * sv_padded(matrix->columns);
}

/* The largest sum of magnitudes along a line. Line i starts at element i * gap, and has `length`
 * elements that lie `step` apart. */
static int32_t largest_line(const sv_halfword *data, int32_t lines, int32_t gap, int32_t length,
                            int32_t step) {
    int32_t largest = 0;
    for (int32_t line = 0; line < lines; line++) {
        int32_t sum = 0;
        for (int32_t i = 0; i < length; i++) {
            sum += sv_abs(data[(ptrdiff_t)(line * gap + i * step)]);
        }
        largest = sv_max(largest, sum);
    }
    return largest;
}

/* The bits that a vector may have, so that its product with such a line cannot overflow. */
static int8_t headroom_bits(int32_t line_sum) {
    return (int8_t)sv_min(SV_PRODUCT_BITS - sv_bit_length32((uint32_t)line_sum),
                          SV_MAX_NARROW_BITS);
}

static bool holds_matrices(sv_section section, int32_t blocks, int32_t columns) {
    const sv_matrix_header *header = (const sv_matrix_header *)section.data;
    if (section.size < sizeof *header || header->columns != columns ||
        !sv_within(header->rows, 1, SV_MAX_MATRIX_ROWS) ||
        !sv_within(header->exponent, 0, SV_MAX_MATRIX_EXPONENT)) {
        return false;
    }
    const uint32_t halfwords = (uint32_t)blocks * (uint32_t)(header->rows * sv_padded(columns));
    return section.size - sizeof *header == halfwords * sizeof(sv_halfword);
}

sv_matrix sv_load_matrix(sv_loader *loader, uint32_t tag, int32_t blocks, int32_t columns) {
    const sv_section section = sv_table_section(loader->table, tag);
    sv_matrix matrix = {0};
    if (loader->status != SV_OK || !sv_require(loader, holds_matrices(section, blocks, columns))) {
        return matrix;
    }
    const sv_matrix_header *header = (const sv_matrix_header *)section.data;
    matrix.data = (const sv_halfword *)(header + 1);
    matrix.rows = header->rows;
    matrix.columns = columns;
    matrix.exponent = (int16_t)header->exponent;

    const int32_t stride = sv_padded(columns);
    int32_t along_rows = 0;
    int32_t along_columns = 0;
    for (int32_t block = 0; block < blocks; block++) {
        const sv_halfword *data = block_of(&matrix, block);
        along_rows = sv_max(along_rows, largest_line(data, matrix.rows, stride, columns, 1));
        along_columns = sv_max(along_columns, largest_line(data, columns, 1, matrix.rows, stride));
    }
    matrix.bits = headroom_bits(along_rows);
    matrix.transposed_bits = headroom_bits(along_columns);
    if (matrix.bits < SV_NARROW_BITS || matrix.transposed_bits < SV_NARROW_BITS) {
        loader->status = SV_ERR_OVERFLOW;
    }
    return matrix;
}

static void pad(sv_halfword *narrow, int32_t count) {
    for (int32_t i = count; i < sv_padded(count); i++) {
        narrow[i] = 0;
    }
}

int sv_narrow(const int32_t *wide, int32_t count, int bits, sv_halfword *narrow) {
    int32_t any_bits = 0;
    for (int32_t i = 0; i < count; i++) {
        any_bits |= sv_abs(wide[i]);
    }
    const int shift = bits - sv_bit_length32((uint32_t)any_bits);
    /* One loop serves both directions: either `up` is 1, or `down` is 0. */
    const int32_t up = shift > 0 ? SV_ONE(shift) : 1;
    const int down = shift < 0 ? -shift : 0;
    const int32_t half = SV_ONE(down) >> 1;
    for (int32_t i = 0; i < count; i++) {
        narrow[i] = (int16_t)((wide[i] * up + half) >> down);
    }
    pad(narrow, count);
    return shift;
}

void sv_gather(const sv_halfword *narrow, const sv_halfword *indices, int32_t count,
               sv_halfword *picked) {
    for (int32_t i = 0; i < count; i++) {
        picked[i] = narrow[indices[i]];
    }
    pad(picked, count);
}

int64_t sv_energy(const sv_halfword *narrow, int32_t count) {
    int64_t total = 0;
    for (int32_t at = 0; at < count; at += SV_ENERGY_TERMS) {
        const int32_t terms = sv_min(sv_padded(count) - at, SV_ENERGY_TERMS);
        int32_t sum = 0;
        sv_matvec(narrow + at, 1, (size_t)terms, narrow + at, &sum);
        total += sum;
    }
    return total;
}

/* Returns the exponent of the wide vector that the sums become. */
static int sums_to_wide(const sv_matrix *matrix, int32_t *sums, int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        sums[i] >>= SV_PRODUCT_SHIFT;
    }
    return matrix->exponent - SV_PRODUCT_SHIFT;
}

int sv_product(const sv_matrix *matrix, int32_t block, const sv_halfword *narrow, int32_t *wide) {
    sv_matvec(block_of(matrix, block), (size_t)matrix->rows, (size_t)sv_padded(matrix->columns),
              narrow, wide);
    return sums_to_wide(matrix, wide, matrix->rows);
}

int sv_transposed_product(const sv_matrix *matrix, int32_t block, const sv_halfword *narrow,
                          int32_t *wide) {
    sv_transposed_matvec(block_of(matrix, block), (size_t)matrix->rows,
                         (size_t)sv_padded(matrix->columns), narrow, wide);
    return sums_to_wide(matrix, wide, matrix->columns);
}

void sv_rescale(int32_t *wide, int32_t count, int bits) {
    int up = 0;
    int down = 0;
    if (bits > 0) {
        up = (int)sv_min(bits, SV_WIDE_BITS);
    } else {
        down = (int)sv_min(-bits, SV_VANISHING_SHIFT);
    }
    const int32_t half = SV_ONE(down) >> 1;
    for (int32_t i = 0; i < count; i++) {
        wide[i] = (sv_clamp32(wide[i], SV_WIDE_LIMIT >> up) * SV_ONE(up) + half) >> down;
    }
}
