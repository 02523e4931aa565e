/* Each function's variants lie side by side, with the portable one last. */
#include "cpu.h"

#include "sensorvet/matvec.h"

#ifndef SV_CPU_COUNTS_ZEROS
/* A binary search, down to the last four bits. */
int sv_bit_length32(uint32_t value) {
    static const uint8_t lengths[16] = {0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4};
    int length = 0;
    if (value >> 16 != 0) {
        value >>= 16;
        length = 16;
    }
    if (value >> 8 != 0) {
        value >>= 8;
        length += 8;
    }
    if (value >> 4 != 0) {
        value >>= 4;
        length += 4;
    }
    return length + lengths[value];
}
#endif

#ifdef SV_CPU_M0
/* The high word, from the four products of halfwords. The low one is the wrapped product. */
int64_t sv_multiply(int32_t a, int32_t b) {
    const uint32_t low_by_low = (uint32_t)(uint16_t)a * (uint16_t)b;
    const int32_t high_by_low = (a >> 16) * (uint16_t)b + (int32_t)(low_by_low >> 16);
    const int32_t low_by_high = (b >> 16) * (uint16_t)a + (uint16_t)high_by_low;
    const int32_t high_word = (a >> 16) * (b >> 16) + (high_by_low >> 16) + (low_by_high >> 16);
    const uint32_t low_word = (uint32_t)a * (uint32_t)b;
    return (int64_t)((uint64_t)high_word << 32 | low_word);
}
#endif

#ifdef SV_CPU_M0

/* Long division. Each step shifts a bit of the dividend into `rest`, and one of the quotient into
 * the place that it left. */
uint32_t sv_divide(uint64_t dividend, uint32_t divisor) {
    uint32_t rest = (uint32_t)(dividend >> 32);
    uint32_t quotient = (uint32_t)dividend;
    uint32_t bits = 32;
    __asm__(".syntax unified\n"
            "1: adds %[quotient], %[quotient], %[quotient]\n"
            "adcs %[rest], %[rest]\n"
            "bcs 2f\n"
            "cmp %[rest], %[divisor]\n"
            "bcc 3f\n"
            "2: subs %[rest], %[rest], %[divisor]\n"
            "adds %[quotient], #1\n"
            "3: subs %[bits], #1\n"
            "bne 1b"
            : [quotient] "+&l"(quotient), [rest] "+&l"(rest), [bits] "+&l"(bits)
            : [divisor] "l"(divisor)
            : "cc");
    return quotient;
}

#else

uint32_t sv_divide(uint64_t dividend, uint32_t divisor) {
    return (uint32_t)(dividend / divisor);
}

#endif

#if defined(SV_CPU_M0)

/* Two rows share each element of the vector and one index, which counts up to zero. The sums
 * are in high registers, so that six low ones suffice, and a frame pointer has room. */
void sv_matvec(const sv_halfword *matrix, size_t rows, size_t columns, const sv_halfword *vector,
               int32_t *product) {
    for (size_t row = 0; row < rows; row += 2) {
        const size_t next = row + 1 < rows ? row + 1 : row;
        size_t at = 0 - 2 * columns;
        int32_t element;
        int32_t term;
        __asm__(".syntax unified\n"
                "movs %[term], #0\n"
                "mov r12, %[term]\n"
                "mov lr, %[term]\n"
                "1: ldrsh %[element], [%[vector], %[at]]\n"
                "ldrsh %[term], [%[upper], %[at]]\n"
                "muls %[term], %[element], %[term]\n"
                "add r12, %[term]\n"
                "ldrsh %[term], [%[lower], %[at]]\n"
                "muls %[term], %[element], %[term]\n"
                "add lr, %[term]\n"
                "adds %[at], #2\n"
                "bne 1b\n"
                "mov %[element], r12\n"
                "mov %[term], lr"
                : [at] "+&l"(at), [element] "=&l"(element), [term] "=&l"(term)
                : [vector] "l"(vector + columns), [upper] "l"(matrix + (row + 1) * columns),
                  [lower] "l"(matrix + (next + 1) * columns)
                : "r12", "lr", "cc", "memory");
        product[row] = element;
        product[next] = term;
    }
}

#elif defined(SV_CPU_DSP)

/* Three rows share each element of the vector, and fill the registers: one instruction a product.
 */
void sv_matvec(const sv_halfword *matrix, size_t rows, size_t columns, const sv_halfword *vector,
               int32_t *product) {
    for (size_t row = 0; row < rows; row += 3) {
        const size_t middle = row + 1 < rows ? row + 1 : row;
        const size_t last = row + 2 < rows ? row + 2 : row;
        const sv_halfword *at[] = {matrix + row * columns, matrix + middle * columns,
                                   matrix + last * columns, vector};
        int32_t sums[3] = {0, 0, 0};
        int32_t pairs[4];
        __asm__(
            "1: ldrd %[v0], %[v1], [%[vector]], #8\n"
            "ldrd %[m0], %[m1], [%[row0]], #8\n"
            "smlad %[sum0], %[m0], %[v0], %[sum0]\n"
            "smlad %[sum0], %[m1], %[v1], %[sum0]\n"
            "ldrd %[m0], %[m1], [%[row1]], #8\n"
            "smlad %[sum1], %[m0], %[v0], %[sum1]\n"
            "smlad %[sum1], %[m1], %[v1], %[sum1]\n"
            "ldrd %[m0], %[m1], [%[row2]], #8\n"
            "smlad %[sum2], %[m0], %[v0], %[sum2]\n"
            "smlad %[sum2], %[m1], %[v1], %[sum2]\n"
            "cmp %[vector], %[end]\n"
            "bne 1b"
            : [sum0] "+&r"(sums[0]), [sum1] "+&r"(sums[1]), [sum2] "+&r"(sums[2]),
              [row0] "+&r"(at[0]), [row1] "+&r"(at[1]), [row2] "+&r"(at[2]), [vector] "+&r"(at[3]),
              [v0] "=&r"(pairs[0]), [v1] "=&r"(pairs[1]), [m0] "=&r"(pairs[2]), [m1] "=&r"(pairs[3])
            : [end] "r"(vector + columns)
            : "cc", "memory");
        product[row] = sums[0];
        product[middle] = sums[1];
        product[last] = sums[2];
    }
}

#else

void sv_matvec(const sv_halfword *matrix, size_t rows, size_t columns, const sv_halfword *vector,
               int32_t *product) {
    for (size_t row = 0; row < rows; row++) {
        uint32_t sum = 0;
        for (size_t column = 0; column < columns; column++) {
            sum += (uint32_t)((int32_t)*matrix++ * vector[column]);
        }
        product[row] = (int32_t)sum;
    }
}

#endif

/* product[column] = the sum over the rows of matrix[row][column] * vector[row]. Four columns share
 * each element of the vector, and one word holds two of them. */
void sv_transposed_matvec(const sv_halfword *matrix, size_t rows, size_t columns,
                          const sv_halfword *vector, int32_t *product) {
    for (size_t column = 0; column < columns; column += 4) {
        const sv_halfword *at = matrix + column;
        const sv_halfword *element = vector;
        int32_t sums[4];
        sums[0] = sums[1] = sums[2] = sums[3] = 0;
#ifdef SV_CPU_DSP
        int32_t pairs[3];
        __asm__("1: ldrsh %[v], [%[element]], #2\n"
                "ldrd %[m0], %[m1], [%[at]]\n"
                "add %[at], %[stride]\n"
                "smlabb %[sum0], %[m0], %[v], %[sum0]\n"
                "smlatb %[sum1], %[m0], %[v], %[sum1]\n"
                "smlabb %[sum2], %[m1], %[v], %[sum2]\n"
                "smlatb %[sum3], %[m1], %[v], %[sum3]\n"
                "cmp %[element], %[end]\n"
                "bne 1b"
                : [sum0] "+&r"(sums[0]), [sum1] "+&r"(sums[1]), [sum2] "+&r"(sums[2]),
                  [sum3] "+&r"(sums[3]), [at] "+&r"(at), [element] "+&r"(element),
                  [v] "=&r"(pairs[0]), [m0] "=&r"(pairs[1]), [m1] "=&r"(pairs[2])
                : [stride] "r"(2 * columns), [end] "r"(vector + rows)
                : "cc", "memory");
#else
        for (size_t row = 0; row < rows; row++) {
            const sv_word *pairs = (const sv_word *)(const void *)(at + row * columns);
            const int32_t factor = *element++;
            sums[0] += factor * (int16_t)pairs[0];
            sums[1] += factor * (pairs[0] >> 16);
            sums[2] += factor * (int16_t)pairs[1];
            sums[3] += factor * (pairs[1] >> 16);
        }
#endif
        *product++ = sums[0];
        *product++ = sums[1];
        *product++ = sums[2];
        *product++ = sums[3];
    }
}
