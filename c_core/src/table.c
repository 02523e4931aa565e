#include "sensorvet/table.h"

#include "container.h"
#include "sensorvet/crc32.h"

/* Generated from schema/table.toml: labels sensors */
/* clang-format off */
/* Class names in UTF-8, each ended by a zero byte. The first is the good class. */
#define SV_TABLE_LABELS_TAG SV_TAG('l', 'a', 'b', 'l')

/* Sensor names, likewise; none for `bis`. */
#define SV_TABLE_SENSORS_TAG SV_TAG('s', 'e', 'n', 's')
/* clang-format on */
/* End of generated text. */

#define FIRST_SECTION ((uint32_t)sizeof(sv_table_header))
#define SHORTEST_TABLE (FIRST_SECTION + SV_TABLE_CRC_SIZE)

/* Places in a table are offsets in bytes. Those of its sections and its CRC are aligned. */
static uint32_t sections_end(const sv_table *table) {
    return table->length - SV_TABLE_CRC_SIZE;
}

static const sv_table_section_header *section_at(const sv_table *table, uint32_t at) {
    return (const sv_table_section_header *)(table->bytes + at);
}

static uint32_t payload_of(uint32_t section) {
    return section + (uint32_t)sizeof(sv_table_section_header);
}

static uint32_t next_section(const sv_table *table, uint32_t at) {
    const uint32_t padded_size = (section_at(table, at)->payload_size + 3) / 4 * 4;
    return payload_of(at) + padded_size;
}

static bool sections_fit(const sv_table *table) {
    const uint32_t end = sections_end(table);
    for (uint32_t at = FIRST_SECTION; at < end; at = next_section(table, at)) {
        if (end - at < sizeof(sv_table_section_header) ||
            section_at(table, at)->payload_size > end - payload_of(at)) {
            return false;
        }
    }
    return true;
}

static sv_status check_header(const sv_table_header *header, size_t size) {
    if (size >= sizeof header->magic && header->magic != SV_TABLE_MAGIC) {
        return SV_ERR_MAGIC;
    }
    if (size < SHORTEST_TABLE) {
        return SV_ERR_TRUNCATED;
    }
    if (header->format != SV_TABLE_FORMAT) {
        return SV_ERR_VERSION;
    }
    if (header->length > size) {
        return SV_ERR_TRUNCATED;
    }
    if (header->length < SHORTEST_TABLE || header->length % SV_WORD_SIZE != 0) {
        return SV_ERR_MALFORMED;
    }
    return SV_OK;
}

sv_status sv_table_open(sv_table *table, const void *bytes, size_t size) {
    if (!sv_is_aligned(bytes, SV_WORD_SIZE)) {
        return SV_ERR_ALIGNMENT;
    }
    const sv_table_header *header = (const sv_table_header *)bytes;
    const sv_status status = check_header(header, size);
    if (status != SV_OK) {
        return status;
    }
    const size_t covered = (size_t)header->length - SV_TABLE_CRC_SIZE;
    const sv_word *crc = (const sv_word *)bytes + covered / SV_WORD_SIZE;
    const sv_table opened = {
        .bytes = (const uint8_t *)bytes,
        .length = header->length,
        .crc = (uint32_t)crc[0],
        .kind = header->kind,
        .method = header->method,
    };
    if (sv_crc32(bytes, covered) != opened.crc) {
        return SV_ERR_CRC;
    }
    if (!sections_fit(&opened)) {
        return SV_ERR_MALFORMED;
    }
    *table = opened;
    return SV_OK;
}

sv_section sv_table_section(const sv_table *table, uint32_t tag) {
    for (uint32_t at = FIRST_SECTION; at < sections_end(table); at = next_section(table, at)) {
        if (section_at(table, at)->tag == tag) {
            return (sv_section){table->bytes + payload_of(at), section_at(table, at)->payload_size};
        }
    }
    return (sv_section){NULL, 0};
}

static bool may_skip(uint32_t tag) {
    return (tag & SV_TABLE_OPTIONAL_BIT) != 0;
}

static bool is_listed(uint32_t tag, const uint32_t *tags) {
    while (*tags != 0 && *tags != tag) {
        tags++;
    }
    return *tags != 0;
}

sv_status sv_table_expect(const sv_table *table, uint8_t kind, const uint32_t *known) {
    if (table->kind != kind || table->method > SV_METHOD_PAPER) {
        return SV_ERR_UNSUPPORTED;
    }
    for (uint32_t at = FIRST_SECTION; at < sections_end(table); at = next_section(table, at)) {
        const uint32_t tag = section_at(table, at)->tag;
        if (!may_skip(tag) && !is_listed(tag, known)) {
            return SV_ERR_UNSUPPORTED;
        }
    }
    return SV_OK;
}

/* Of a section whose strings each end in a zero. */
static const char *string_at(const sv_table *table, int32_t index, uint32_t tag) {
    const sv_section section = sv_table_section(table, tag);
    const char *text = (const char *)section.data;
    uint32_t start = 0;
    int32_t number = 0;
    for (uint32_t at = 0; at < section.size; at++) {
        if (text[at] == '\0') {
            if (number == index) {
                return text + start;
            }
            number++;
            start = at + 1;
        }
    }
    return NULL;
}

const char *sv_table_label(const sv_table *table, int32_t index) {
    return string_at(table, index, SV_TABLE_LABELS_TAG);
}

const char *sv_table_sensor(const sv_table *table, int32_t index) {
    return string_at(table, index, SV_TABLE_SENSORS_TAG);
}
