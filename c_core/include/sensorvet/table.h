/* Reads a coefficient table in place. docs/table-format.md gives the bytes.
 *
 * In every header, Qn means that an integer is the value times 2^n. */
#ifndef SENSORVET_TABLE_H
#define SENSORVET_TABLE_H

#include "sensorvet/status.h"

SV_BEGIN_DECLS

/* Generated from schema/table.toml: FORMAT method */
/* clang-format off */
/* The newest table format that this library reads. */
#define SV_TABLE_FORMAT 1

/* Whose method a table is of. Its sections tell the rest. */
typedef enum {
    SV_METHOD_DEFAULT = 0, /* sensorvet's own */
    SV_METHOD_PAPER = 1    /* the published one */
} sv_method;
/* clang-format on */
/* End of generated text. */

/* A section's four letters as a word. */
#define SV_TAG(a, b, c, d)                                                                         \
    ((uint32_t)(a) | ((uint32_t)(b) << 8) | ((uint32_t)(c) << 16) | ((uint32_t)(d) << 24))

/* Coefficients are read where they lie, whatever type the table's storage was declared with. */
typedef int32_t SV_MAY_ALIAS sv_word;
typedef int16_t SV_MAY_ALIAS sv_halfword;
typedef sv_halfword sv_half; /* the released name */

/* A table that sv_table_open() has checked. It holds no coefficients, so it may be copied. */
typedef struct {
    const uint8_t *bytes; /* the whole .svt file */
    uint32_t length;      /* in bytes */
    uint32_t crc;         /* identifies the table: `sensorvet info` prints the same */
    uint8_t kind;         /* which detector opens it: an SV_KIND_ number */
    uint8_t method;       /* sv_method */
} sv_table;

typedef struct {
    const void *data; /* 4-byte aligned; NULL if the table has no such section */
    uint32_t size;    /* in bytes */
} sv_section;

/* Checks a table's header, CRC and chain of sections. The CRC reads every byte, so open once.
 *
 *   table  receives the result; unchanged on failure
 *   bytes  the .svt file, which is untrusted. It is 4-byte aligned, is never copied, and must
 *          outlive all that is opened from it
 *   size   the bytes that may be read, which may be more than the table's length
 *
 * Returns SV_OK, or:
 *   SV_ERR_ALIGNMENT  `bytes` is not aligned
 *   SV_ERR_MAGIC      this is no table
 *   SV_ERR_VERSION    its format is newer than SV_TABLE_FORMAT
 *   SV_ERR_TRUNCATED  it is longer than `size`
 *   SV_ERR_CRC        it is corrupted
 *   SV_ERR_MALFORMED  its length or a section's is impossible */
SV_MUST_USE sv_status sv_table_open(sv_table *table, const void *bytes, size_t size);

/* Returns the first section of an open table that has this SV_TAG(), or one with NULL data. */
sv_section sv_table_section(const sv_table *table, uint32_t tag);

/* Checks that a detector understands a table. Each detector's own open function calls this.
 *
 *   kind   the detector's SV_KIND_ number
 *   known  the tags of the mandatory sections that it reads, ending with 0
 *
 * Returns SV_OK, or SV_ERR_UNSUPPORTED for another kind, method or mandatory section. */
SV_MUST_USE sv_status sv_table_expect(const sv_table *table, uint8_t kind, const uint32_t *known);

/* Returns the UTF-8 name of a result's `label`, which points into the table. NULL if `index` is
 * negative, as it is for an unknown verdict, or past the last label. */
const char *sv_table_label(const sv_table *table, int32_t index);

/* The same for a sensor: an electrode, channel or variable, counted from 0 in the input's order. */
const char *sv_table_sensor(const sv_table *table, int32_t index);

SV_END_DECLS
#endif
