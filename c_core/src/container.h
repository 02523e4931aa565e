/* The bytes of a table that are the same for every kind. docs/table-format.md shows their order. */
#ifndef SENSORVET_CONTAINER_H
#define SENSORVET_CONTAINER_H

#include "bytes.h"
#include "sensorvet/table.h"

/* Generated from schema/table.toml: MAGIC CRC_SIZE OPTIONAL_BIT header section_header */
/* clang-format off */
/* The first bytes of a table. */
#define SV_TABLE_MAGIC SV_TAG(0x89, 'S', 'V', 'T')

/* Bytes of the CRC that ends a table. */
#define SV_TABLE_CRC_SIZE 4
/* Set in a tag whose first letter is lower case: a reader may skip that section. */
#define SV_TABLE_OPTIONAL_BIT 32

/* A table begins with this. */
typedef struct SV_MAY_ALIAS {
    uint32_t magic;
    uint16_t format;
    uint8_t kind;    /* which detector opens it */
    uint8_t method;  /* sv_method */
    uint32_t length; /* of the whole file, a multiple of 4 */
} sv_table_header;

/* A section begins with this. Its payload follows, and zeros up to a multiple of 4. */
typedef struct SV_MAY_ALIAS {
    uint32_t tag;          /* four letters */
    uint32_t payload_size; /* in bytes */
} sv_table_section_header;
/* clang-format on */
/* End of generated text. */

#endif
