/* Vectors in block floating point, and their products with a table's 16-bit matrices.
 *
 * A wide vector holds words within +-2^23. Narrowing scales it by a power of two to 16-bit values
 * within +-2^bits. Opening a matrix finds its largest sum of magnitudes along a row, and from it
 * the `bits` for which every 32-bit sum stays under 2^30. So no table can cause an overflow. */
#ifndef SENSORVET_VECTOR_H
#define SENSORVET_VECTOR_H

#include "fixed.h"
#include "loader.h"

/* Generated from schema/vectors.toml: WIDE_BITS WIDE_LIMIT PRODUCT_SHIFT NARROW_BITS */
/* clang-format off */
#define SV_WIDE_BITS 23
/* A wide vector's words are within +-this. */
#define SV_WIDE_LIMIT (INT32_C(1) << 23) /* 2^WIDE_BITS */
/* Shifting that sum right by this, PRODUCT_BITS - WIDE_BITS, makes it wide. */
#define SV_PRODUCT_SHIFT 7
/* Any matrix takes vectors within +-2^this. */
#define SV_NARROW_BITS 11
/* clang-format on */
/* End of generated text. */

/* Generated from schema/vectors.toml: ROW_MULTIPLE */
/* clang-format off */
/* Rows and narrow vectors are padded with zeros to a multiple of this. */
#define SV_ROW_MULTIPLE 4
/* clang-format on */
/* End of generated text. */

typedef struct {
    const sv_halfword *data;
    int32_t rows;
    int32_t columns;        /* each row is padded with zeros to sv_padded() of this */
    int16_t exponent;       /* the data are Q`exponent` */
    int8_t bits;            /* that a narrow vector may have in sv_product() */
    int8_t transposed_bits; /* and in sv_transposed_product() */
} sv_matrix;

static inline int32_t sv_padded(int32_t count) {
    return (count + SV_ROW_MULTIPLE - 1) & ~(SV_ROW_MULTIPLE - 1);
}

/* A section of `blocks` matrices of equal height, one below the other; `rows` is that height. */
sv_matrix sv_load_matrix(sv_loader *loader, uint32_t tag, int32_t blocks, int32_t columns);

/* Returns s, such that narrow = wide * 2^s, rounded half up. Pads `narrow` with zeros. */
int sv_narrow(const int32_t *wide, int32_t count, int bits, sv_halfword *narrow);

/* Picks elements of a narrow vector, and pads them with zeros. */
void sv_gather(const sv_halfword *narrow, const sv_halfword *indices, int32_t count,
               sv_halfword *picked);

/* The sum of the squares of a padded vector within +-2^SV_NARROW_BITS. */
int64_t sv_energy(const sv_halfword *narrow, int32_t count);

/* These return s, such that wide = the true product * 2^s. `wide` has room for its padding. */
int sv_product(const sv_matrix *matrix, int32_t block, const sv_halfword *narrow, int32_t *wide);
int sv_transposed_product(const sv_matrix *matrix, int32_t block, const sv_halfword *narrow,
                          int32_t *wide);

/* wide = wide * 2^bits, rounded half up, saturating. */
void sv_rescale(int32_t *wide, int32_t count, int bits);

#endif
