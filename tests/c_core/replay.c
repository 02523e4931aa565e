/* Feeds standard input to a board whose flash is RAM, and writes its replies to standard output. */
#include "sensorvet/link.h"

#include <stdio.h>
#include <string.h>

enum { PAGE_SIZE = 1024, PAGES = 160 };

static uint32_t memory[PAGE_SIZE * PAGES / 4];
static uint64_t work[4000];

static bool erase(void *base, uint32_t offset) {
    return memset((uint8_t *)base + offset, 0xFF, PAGE_SIZE) != NULL;
}

static bool program(void *base, uint32_t offset, const uint8_t *data, uint32_t size) {
    return memcpy((uint8_t *)base + offset, data, size) != NULL;
}

static const void *locate(void *base, uint32_t offset) {
    return (uint8_t *)base + offset;
}

static void send(void *stream, uint8_t byte) {
    putc(byte, stream);
}

static void reset(void *stream) {
    fflush(stream);
}

/* Stands in for further detectors, so that the store can be tested with several kinds. */
static sv_status accept_any(const sv_table *table, void *state, size_t *size) {
    (void)table;
    (void)state;
    *size = 0;
    return SV_OK;
}

int main(void) {
    const sv_runner others[] = {{7, accept_any, NULL}, {8, accept_any, NULL}};
    const sv_runner *runners[SV_STORE_KINDS + 1] = {&others[0], &others[1]};
    for (int i = 0; sv_all_runners[i] != NULL; i++) {
        runners[i + 2] = sv_all_runners[i];
    }
    const sv_flash flash = {erase, program, locate, memory, PAGE_SIZE, PAGES};
    const sv_board board = {send, reset, stdout, "replay", runners, work, sizeof work};
    sv_store store;
    sv_link link;
    if (sv_store_mount(&store, &flash) != SV_OK) {
        return 1;
    }
    sv_link_init(&link, &board, &store);
    for (int byte = getchar(); byte != EOF; byte = getchar()) {
        sv_link_receive(&link, (uint8_t)byte);
    }
    return 0;
}
