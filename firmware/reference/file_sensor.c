/* For emulators: a sensor that plays the host's file sensor.bin in a loop. It reads through
 * semihosting, which faults on a board with no debugger. `sensorvet emulate --sensor` writes the
 * file: a header, the channels, and then the samples. */
#include "port.h"
#include "sensor.h"

enum { SEMIHOSTING_OPEN = 0x01, SEMIHOSTING_READ = 0x06, SEMIHOSTING_SEEK = 0x0A, READ_BINARY = 1 };
enum { MEMORY_BYTES = 262144 };

/* Generated from schema/playback.toml: MOST_CHANNELS BUFFER_WORDS TEXT_SIZE header channel_entry */
/* clang-format off */
#define SV_PLAYBACK_MOST_CHANNELS 256
/* An emulated sensor's buffer of samples. */
#define SV_PLAYBACK_BUFFER_WORDS 65536
/* Bytes for a channel's name or unit, with the zero that ends it. */
#define SV_PLAYBACK_TEXT_SIZE 64

typedef struct SV_MAY_ALIAS {
    uint32_t kinds;              /* bit n if a table of kind n may judge the sensor */
    uint32_t rate_millihertz;
    uint32_t width;              /* words in a sample */
    uint32_t channel_count;
    uint32_t capacity;           /* samples in the buffer */
    uint32_t period_us;          /* of the timer */
    uint32_t samples_per_period;
} sv_playback_header;

typedef struct SV_MAY_ALIAS {
    int32_t exponent;
    uint8_t name[SV_PLAYBACK_TEXT_SIZE];
    uint8_t unit[SV_PLAYBACK_TEXT_SIZE];
} sv_playback_channel_entry;
/* clang-format on */
/* End of generated text. */

/* In RAM that the emulator adds. An emulated board gets its samples in bursts when the computer is
 * busy, so it needs more room for them and for their results than a real one. */
extern struct player {
    uintptr_t file;
    sv_playback_header header;
    sv_playback_channel_entry described[SV_PLAYBACK_MOST_CHANNELS];
    sv_channel channels[SV_PLAYBACK_MOST_CHANNELS];
    sv_sensor sensor;
    int32_t buffer[SV_PLAYBACK_BUFFER_WORDS];
    uint64_t memory[MEMORY_BYTES / sizeof(uint64_t)];
} emulator_ram;

static uintptr_t call_host(uintptr_t operation, uintptr_t first, uintptr_t second,
                           uintptr_t third) {
    const uintptr_t arguments[] = {first, second, third};
#ifdef __riscv
    register uintptr_t result __asm__("a0") = operation;
    register const uintptr_t *block __asm__("a1") = arguments;
    __asm__ volatile(".balign 16\n.option push\n.option norvc\n"
                     "slli x0, x0, 0x1f\nebreak\nsrai x0, x0, 7\n.option pop"
                     : "+r"(result)
                     : "r"(block)
                     : "memory");
#else
    register uintptr_t result __asm__("r0") = operation;
    register const uintptr_t *block __asm__("r1") = arguments;
    __asm__ volatile("bkpt 0xAB" : "+r"(result) : "r"(block) : "memory");
#endif
    return result;
}

static bool read_file(void *to, size_t size) {
    return call_host(SEMIHOSTING_READ, emulator_ram.file, (uintptr_t)to, size) == 0;
}

const sv_sensor *sensor_init(void) {
    static const char path[] = "sensor.bin";
    struct player *player = &emulator_ram;
    const sv_playback_header *header = &player->header;
    player->file = call_host(SEMIHOSTING_OPEN, (uintptr_t)path, READ_BINARY, sizeof path - 1);
    if (!read_file(&player->header, sizeof *header) ||
        header->channel_count > SV_PLAYBACK_MOST_CHANNELS ||
        header->capacity * header->width > SV_PLAYBACK_BUFFER_WORDS ||
        !read_file(player->described, header->channel_count * sizeof(sv_playback_channel_entry))) {
        return NULL;
    }
    for (size_t i = 0; i < header->channel_count; i++) {
        const sv_playback_channel_entry *channel = &player->described[i];
        player->channels[i] = (sv_channel){(const char *)channel->name, (const char *)channel->unit,
                                           channel->exponent};
    }
    player->sensor = (sv_sensor){
        .kinds = header->kinds,
        .rate_millihertz = header->rate_millihertz,
        .width = header->width,
        .channels = player->channels,
        .channel_count = header->channel_count,
        .buffer = player->buffer,
        .capacity = header->capacity,
        .memory = player->memory,
        .memory_size = sizeof player->memory,
    };
    port_start_timer(header->period_us);
    return &player->sensor;
}

void sensor_sample(sv_instrument *instrument, uint32_t periods) {
    const sv_playback_header *header = &emulator_ram.header;
    const size_t size = header->width * sizeof(int32_t);
    const uint32_t due = periods * header->samples_per_period;
    /* A longer stall is of the computer that runs the emulator. The board's time stops for it. */
    const uint32_t most = header->capacity / 4 + 1;
    for (uint32_t i = 0; i < due && i < most; i++) {
        int32_t *sample = sv_instrument_next_sample(instrument);
        if (!read_file(sample, size)) {
            const size_t start =
                sizeof *header + header->channel_count * sizeof(sv_playback_channel_entry);
            (void)call_host(SEMIHOSTING_SEEK, emulator_ram.file, start, 0);
            (void)read_file(sample, size);
        }
        sv_instrument_push(instrument);
    }
}
