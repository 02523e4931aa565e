/* Opening a table: finding its sections, checking them, and sharing out the caller's memory.
 * A failure is remembered, so that a run of steps needs one test at its end. */
#ifndef SENSORVET_LOADER_H
#define SENSORVET_LOADER_H

#include "fixed.h"

typedef struct {
    const sv_table *table;
    sv_status status;
    uint8_t *memory;
    size_t room;
    uint32_t used; /* a hostile table may ask for more than a 16-bit size_t counts */
} sv_loader;

/* `kind` and `known` are as for sv_table_expect(). `memory` has `room` bytes. */
sv_loader sv_loader_begin(const sv_table *table, uint8_t kind, const uint32_t *known, void *memory,
                          size_t room);

static inline bool sv_has_section(const sv_table *table, uint32_t tag) {
    return sv_table_section(table, tag).data != NULL;
}

/* Fails with SV_ERR_MALFORMED unless `condition` holds. True while nothing has failed. */
bool sv_require(sv_loader *loader, bool condition);

/* A section of exactly `count` items, each from `low`, or for halfwords 0, to `high`. */
const sv_word *sv_load_words(sv_loader *loader, uint32_t tag, int32_t count, int32_t low,
                             int32_t high);
const sv_halfword *sv_load_halfwords(sv_loader *loader, uint32_t tag, int32_t count, int32_t high);

/* Zeroed and 8-byte aligned. NULL once the memory has run out, but the need is still counted. */
void *sv_allocate(sv_loader *loader, int32_t count, size_t item_size);

/* The first failure, or else whether the memory sufficed. Sets `*size` to the need. */
SV_MUST_USE sv_status sv_loader_finish(const sv_loader *loader, size_t *size);

#endif
