/* Brings a sensor's readings to the order and scale that a table was trained with. The table has
 * the names in its `sens` section, and the scales and units in the JSON of its `meta` section. */
#include "../bis/schema.h"
#include "../channels/schema.h"
#include "../eit/schema.h"
#include "../stream.h"
#include "instrument_parts.h"

/* Where one input of the detector comes from. */
struct sv_channel_source {
    int16_t channel; /* NO_CHANNEL if the sensor lacks it */
    int16_t shift;   /* the power of ten to multiply by */
};

/* Places in the two lists of a table's JSON, which is untrusted and need not end in a zero. */
typedef struct {
    const char *exponents;
    const char *units;
    const char *end;
} scale_lists;

/* Generated from schema/table.toml: meta */
/* clang-format off */
/* JSON: `tool`, `data_sha256`, `seed`, `input` (scale, units and rate), `credit`. */
#define SV_TABLE_META_TAG SV_TAG('m', 'e', 't', 'a')
/* clang-format on */
/* End of generated text. */

/* The channels of a sensor that gives sweeps. */
enum { FREQUENCY, IMPEDANCE };
enum { NO_CHANNEL = -1 };
/* In ASCII: the bit of lower case, the bits of a digit's value, and the last character. */
enum { CASE_BIT = 0x20, DIGIT_BITS = 0x0F, LAST_ASCII = 0x7F };
/* This keeps any text's exponent within a 16-bit int. */
enum { EXPONENT_MASK = 0x1FF };

static bool is_same_letter(char a, char b) {
    return (a | CASE_BIT) == (b | CASE_BIT);
}

/* The place after the next `key`, or the end. */
static const char *skip_past(const char *at, const char *end, const char *key) {
    for (const char *wanted = key; *wanted != '\0' && at < end; at++) {
        wanted = *at == *wanted ? wanted + 1 : key;
    }
    return at;
}

static int si_prefix_exponent(const char *prefix, ptrdiff_t length) {
    if (length == 0) {
        return 0;
    }
    const uint8_t letter = (uint8_t)prefix[0];
    if (letter == 'k' || letter == 'K') {
        return 3;
    }
    if (letter == 'm') {
        return -3;
    }
    /* The micro sign is escaped in JSON, and is not ASCII in C. */
    if (letter == 'u' || letter == '\\' || letter > LAST_ASCII) {
        return -6;
    }
    return letter == 'n' ? -9 : 0;
}

/* The power of ten from the sensor's unit to the table's next one. Units that end alike are taken
 * to differ by their SI prefixes. */
static int unit_shift(const char *ours, scale_lists *lists) {
    const char *theirs = skip_past(lists->units, lists->end, "\"");
    lists->units = skip_past(theirs, lists->end, "\"");
    ptrdiff_t their_length = lists->units - theirs - 1;
    ptrdiff_t our_length = 0;
    while (ours[our_length] != '\0') {
        our_length++;
    }
    bool end_alike = false;
    while (our_length > 0 && their_length > 0 &&
           is_same_letter(ours[our_length - 1], theirs[their_length - 1])) {
        end_alike = true;
        our_length--;
        their_length--;
    }
    if (!end_alike) {
        return 0;
    }
    return si_prefix_exponent(ours, our_length) - si_prefix_exponent(theirs, their_length);
}

/* The power of ten from the channel's readings to the counts of the table's next input. */
static int next_shift(const sv_channel *channel, scale_lists *lists) {
    if (lists->exponents == lists->end) {
        return 0;
    }
    int sign = 1;
    int exponent = 0;
    while (lists->exponents < lists->end) {
        const char next = *lists->exponents++;
        if (next == ',' || next == ']') {
            break;
        }
        if (next == '-') {
            sign = -1;
        } else {
            exponent = (10 * exponent + (next & DIGIT_BITS)) & EXPONENT_MASK;
        }
    }
    return sign * exponent + (int)channel->exponent + unit_shift(channel->unit, lists);
}

/* A table that was trained on a recorded file has names such as "force (N)". */
static bool is_same_name(const char *ours, const char *theirs) {
    for (; *ours != '\0'; ours++, theirs++) {
        if (*theirs == '\0' || !is_same_letter(*ours, *theirs)) {
            return false;
        }
    }
    if (*theirs == ' ') {
        theirs++;
    }
    return *theirs == '\0' || *theirs == '(' || *theirs == '[';
}

/* The last of that name. */
static int find_channel(const sv_sensor *sensor, const char *name) {
    for (int channel = (int)sensor->channel_count - 1; channel >= 0; channel--) {
        if (is_same_name(sensor->channels[channel].name, name)) {
            return channel;
        }
    }
    return NO_CHANNEL;
}

static scale_lists scales_of(const sv_table *table) {
    const sv_section meta = sv_table_section(table, SV_TABLE_META_TAG);
    const char *json = meta.data != NULL ? (const char *)meta.data : "";
    const char *end = json + meta.size;
    return (scale_lists){skip_past(json, end, "exponents\":["), skip_past(json, end, "units\":["),
                         end};
}

/* Fills up to `capacity` entries of the map. Returns how many, or 0 if the table does not fit. If
 * the sensor has none of the table's names, its channels are taken in order. */
static size_t map_by_name(const sv_instrument *instrument, struct sv_channel_source *map,
                          size_t capacity, scale_lists *lists) {
    const sv_sensor *sensor = instrument->sensor;
    bool in_order = true;
    size_t count = 0;
    for (; count < capacity; count++) {
        const char *name = sv_table_sensor(&instrument->table, (int32_t)count);
        if (name == NULL) {
            break;
        }
        map[count].channel = (int16_t)find_channel(sensor, name);
        if (map[count].channel != NO_CHANNEL) {
            in_order = false;
        }
    }
    if (in_order && count != sensor->width) {
        return 0;
    }
    for (size_t i = 0; i < count; i++) {
        if (in_order) {
            map[i].channel = (int16_t)i;
        }
        /* An input with no channel has its place in the lists too. */
        const int channel = map[i].channel != NO_CHANNEL ? map[i].channel : 0;
        map[i].shift = (int16_t)next_shift(&sensor->channels[channel], lists);
    }
    return count;
}

/* A frame's voltages are taken in order, and share one scale. False if its width is wrong. */
static bool map_frame(sv_instrument *instrument, scale_lists *lists) {
    /* The detector has accepted the table, so it has this section. */
    const sv_eit_shape *shape =
        (const sv_eit_shape *)sv_table_section(&instrument->table, SV_EIT_SHAPE_TAG).data;
    /* Without a calibrated reference, any scale will do. */
    if (sv_has_section(&instrument->table, SV_EIT_REFERENCE_TAG)) {
        instrument->shift = next_shift(instrument->sensor->channels, lists);
    }
    return (uint32_t)shape->width == instrument->sensor->width;
}

/* Writes the words of the block that no sample fills. */
static void prepare_block(const sv_instrument *instrument, size_t width) {
    int32_t *block = instrument->block;
    if (instrument->table.kind == SV_KIND_BIS) {
        sv_bis_block_header *header = (sv_bis_block_header *)block;
        header->frequency_exponent = instrument->sensor->channels[FREQUENCY].exponent;
        header->impedance_exponent = instrument->sensor->channels[IMPEDANCE].exponent;
        return;
    }
    /* The table's own window. */
    block[SV_STREAM_WINDOW_WORD] = 0;
    /* An ECG table judges whichever leads there are. */
    const bool is_ecg = sv_channels_method_of(&instrument->table) == SV_CHANNELS_METHOD_ECG;
    for (size_t i = 0; i < width; i++) {
        instrument->readings[i] = is_ecg ? SV_CHANNELS_ABSENT : SV_MISSING;
    }
}

sv_status sv_map_channels(sv_instrument *instrument, int32_t *memory, size_t count) {
    scale_lists lists = scales_of(&instrument->table);
    size_t map_words = 0;
    size_t header_words = SV_STREAM_HEADER_WORDS;
    size_t width = instrument->sensor->width;
    instrument->shift = 0;
    instrument->map = NULL;
    if (instrument->table.kind == SV_KIND_BIS) {
        header_words = SV_BIS_BLOCK_HEADER_WORDS;
    } else if (instrument->table.kind == SV_KIND_EIT) {
        if (!map_frame(instrument, &lists)) {
            return SV_ERR_INPUT;
        }
    } else {
        /* An entry takes one word. */
        struct sv_channel_source *map = (struct sv_channel_source *)memory;
        width = map_by_name(instrument, map, count, &lists);
        if (width == 0) {
            return SV_ERR_INPUT;
        }
        map_words = width;
        instrument->map = map;
    }
    const size_t block_words = header_words + width;
    if (map_words + block_words > count) {
        return SV_ERR_MEMORY;
    }
    instrument->block = memory + map_words;
    instrument->block_count = block_words;
    instrument->readings = instrument->block + header_words;
    instrument->room = count - map_words - block_words;
    prepare_block(instrument, width);
    return SV_OK;
}

/* Rounds half away from zero, and saturates. SV_MISSING and SV_SATURATED stay as they are. */
static int32_t times_power_of_ten(int32_t reading, int power) {
    uint32_t size = reading < 0 ? 0 - (uint32_t)reading : (uint32_t)reading;
    if (size >= SV_SATURATED) {
        return reading;
    }
    for (; power > 0; power--) {
        size = size > SV_SATURATED / 10 ? SV_SATURATED : 10 * size;
    }
    for (; power < 0; power++) {
        /* Only the last division rounds. */
        const uint32_t half = power == -1 ? 5 : 0;
        size = (size + half) / 10;
    }
    return reading < 0 ? -(int32_t)size : (int32_t)size;
}

void sv_fill_block(const sv_instrument *instrument, const volatile int32_t *sample) {
    const struct sv_channel_source *map = instrument->map;
    int32_t *readings = instrument->readings;
    const int width = (int)(sv_result_place(instrument) - readings);
    for (int i = 0; i < width; i++) {
        const int channel = map != NULL ? map[i].channel : i;
        const int shift = map != NULL ? map[i].shift : instrument->shift;
        if (channel != NO_CHANNEL) {
            readings[i] = sample != NULL ? times_power_of_ten(sample[channel], shift) : SV_MISSING;
        }
    }
}
