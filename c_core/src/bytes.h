/* Words in memory: their size, their alignment and their byte order. */
#ifndef SENSORVET_BYTES_H
#define SENSORVET_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "coefficients are read in place, which needs a little-endian CPU"
#endif

#define SV_WORD_SIZE sizeof(int32_t)

static inline size_t sv_words_holding(size_t bytes) {
    return (bytes + SV_WORD_SIZE - 1) / SV_WORD_SIZE;
}

/* In place of memset(), which no freestanding header declares. Assigning a large struct would put
 * a copy of it on the stack in a build that does not optimize. */
static inline void sv_clear(void *memory, size_t size) {
    for (size_t i = 0; i < size; i++) {
        ((uint8_t *)memory)[i] = 0;
    }
}

/* An 8-bit CPU aligns nothing, and needs nothing aligned. */
static inline bool sv_is_aligned(const void *address, unsigned bytes) {
    struct probe {
        char first;
        int32_t word;
    };
    const bool cpu_aligns_words = sizeof(struct probe) > sizeof(char) + sizeof(int32_t);
    return !cpu_aligns_words || (uintptr_t)address % bytes == 0;
}

/* These two take any alignment. */
static inline uint32_t sv_load32(const uint8_t *at) {
    return at[0] | ((uint32_t)at[1] << 8) | ((uint32_t)at[2] << 16) | ((uint32_t)at[3] << 24);
}

static inline void sv_save32(uint8_t *at, uint32_t value) {
    for (int i = 0; i < 4; i++) {
        at[i] = (uint8_t)(value >> (8 * i));
    }
}

#endif
