/* A board whose flash is RAM, for the programs that the tests compile. */
#include "sensorvet/link.h"

#include <stdlib.h>
#include <string.h>

enum { PAGE_SIZE = 1024, MOST_PAGES = 512 };

static bool erase(void *base, uint32_t offset) {
    return memset((uint8_t *)base + offset, 0xFF, PAGE_SIZE) != NULL;
}

static bool program(void *base, uint32_t offset, const uint8_t *data, uint32_t size) {
    return memcpy((uint8_t *)base + offset, data, size) != NULL;
}

static const void *locate(void *base, uint32_t offset) {
    return (uint8_t *)base + offset;
}

static void ignore_reset(void *context) {
    (void)context;
}

/* Starts the one board afresh, with an empty store. */
static sv_link *ram_board(void (*send)(void *, uint8_t), uint32_t pages) {
    static uint32_t memory[PAGE_SIZE * MOST_PAGES / 4];
    static uint64_t work[4000];
    static sv_flash flash;
    static sv_board board;
    static sv_store store;
    static sv_link link;
    memset(memory, 0, (size_t)PAGE_SIZE * pages);
    flash = (sv_flash){erase, program, locate, memory, PAGE_SIZE, pages};
    board = (sv_board){send, ignore_reset, NULL, "ram", sv_all_runners, work, sizeof work, NULL, 0};
    if (sv_store_mount(&store, &flash) != SV_OK) {
        abort();
    }
    sv_link_init(&link, &board, &store);
    return &link;
}
