/* Keeps one live table of each kind in NOR flash, and while there is room the one before it. An
 * update goes to free pages and becomes live in one step, so the live copy is never touched.
 * docs/store.md gives the layout. */
#ifndef SENSORVET_STORE_H
#define SENSORVET_STORE_H

#include "sensorvet/table.h"

SV_BEGIN_DECLS

/* Kinds are numbered from 1 to this. */
#define SV_STORE_KINDS 8

/* Offsets count from the start of the area given to the store. Offsets and sizes are multiples
 * of 4. A word is programmed once between erases. */
typedef struct {
    bool (*erase)(void *context, uint32_t page_offset);
    /* `data` may be unaligned. */
    bool (*program)(void *context, uint32_t offset, const uint8_t *data, uint32_t size);
    /* The address at which the CPU sees this offset: tables are read in place. */
    const void *(*read)(void *context, uint32_t offset);
    void *context;
    uint32_t page_size; /* at least 256 */
    uint32_t page_count;
} sv_flash;

typedef struct {
    uint32_t offset;
    uint32_t length; /* 0: nothing stored */
} sv_extent;

typedef struct {
    sv_extent live;
    sv_extent previous;
    uint32_t version; /* the highest that has been live */
} sv_slot;

typedef struct {
    uint32_t magic;
    uint32_t generation;
    sv_slot slots[SV_STORE_KINDS];
    uint32_t crc;
} sv_directory;

typedef struct {
    const sv_flash *flash;
    sv_directory directory;
    sv_extent update;
    uint32_t written;
} sv_store;

/* Only reads. Flash without a valid directory is an empty store, whatever it holds. */
SV_MUST_USE sv_status sv_store_mount(sv_store *store, const sv_flash *flash);

SV_MUST_USE sv_status sv_store_find(const sv_store *store, uint8_t kind, sv_table *table);
SV_MUST_USE sv_status sv_store_find_previous(const sv_store *store, uint8_t kind, sv_table *table);

/* An update is: begin, write every byte in order, inspect the staged table, commit. Beginning gives
 * up previous tables if it needs their room. A `version` below the kind's highest is refused. */
SV_MUST_USE sv_status sv_store_begin(sv_store *store, uint32_t length);
SV_MUST_USE sv_status sv_store_write(sv_store *store, uint32_t offset, const uint8_t *data,
                                     uint32_t size);
SV_MUST_USE sv_status sv_store_staged(const sv_store *store, sv_table *table);
SV_MUST_USE sv_status sv_store_commit(sv_store *store, uint32_t version);

/* Exchanges the live table and the previous one, whose version this is. */
SV_MUST_USE sv_status sv_store_roll_back(sv_store *store, uint8_t kind, uint32_t version);

SV_END_DECLS
#endif
