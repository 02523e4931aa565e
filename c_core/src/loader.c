#include "loader.h"

#include "bytes.h"

/* In bytes: enough for any type in a detector's state. */
enum { STATE_ALIGNMENT = 8 };

sv_loader sv_loader_begin(const sv_table *table, uint8_t kind, const uint32_t *known, void *memory,
                          size_t room) {
    sv_status status = SV_ERR_ALIGNMENT;
    if (sv_is_aligned(memory, STATE_ALIGNMENT)) {
        status = sv_table_expect(table, kind, known);
    }
    return (sv_loader){table, status, (uint8_t *)memory, room, 0};
}

bool sv_require(sv_loader *loader, bool condition) {
    if (loader->status == SV_OK && !condition) {
        loader->status = SV_ERR_MALFORMED;
    }
    return loader->status == SV_OK;
}

const sv_word *sv_load_words(sv_loader *loader, uint32_t tag, int32_t count, int32_t low,
                             int32_t high) {
    const sv_section section = sv_table_section(loader->table, tag);
    const sv_word *words = (const sv_word *)section.data;
    sv_require(loader, section.size == (uint32_t)count * sizeof *words);
    for (int32_t i = 0; i < count && loader->status == SV_OK; i++) {
        sv_require(loader, sv_within(words[i], low, high));
    }
    return words;
}

const sv_halfword *sv_load_halfwords(sv_loader *loader, uint32_t tag, int32_t count, int32_t high) {
    const sv_section section = sv_table_section(loader->table, tag);
    const sv_halfword *halfwords = (const sv_halfword *)section.data;
    sv_require(loader, section.size == (uint32_t)count * sizeof *halfwords);
    for (int32_t i = 0; i < count && loader->status == SV_OK; i++) {
        sv_require(loader, sv_within(halfwords[i], 0, high));
    }
    return halfwords;
}

void *sv_allocate(sv_loader *loader, int32_t count, size_t item_size) {
    const uint32_t start = loader->used;
    const uint32_t size = (uint32_t)count * (uint32_t)item_size;
    loader->used += (size + STATE_ALIGNMENT - 1) / STATE_ALIGNMENT * STATE_ALIGNMENT;
    if (loader->used > loader->room) {
        return NULL;
    }
    for (uint32_t at = start; at < loader->used; at++) {
        loader->memory[at] = 0;
    }
    return loader->memory + start;
}

sv_status sv_loader_finish(const sv_loader *loader, size_t *size) {
    if (loader->status != SV_OK) {
        return loader->status;
    }
    *size = (size_t)loader->used;
    if (*size != loader->used) {
        /* A 16-bit size_t cannot count it. */
        *size = SIZE_MAX;
    }
    return loader->used > loader->room ? SV_ERR_MEMORY : SV_OK;
}
