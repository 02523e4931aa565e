/* Any requests, sound or as raw bytes, after which the board must still answer. */
#include "../c_core/ram_board.h"
#include "common.h"

static size_t sent;

static void count_byte(void *context, uint8_t byte) {
    (void)context;
    (void)byte;
    sent++;
}

static void send_request(sv_link *link, const uint8_t *content, size_t size) {
    uint8_t frame[1024 + 4];
    const uint32_t crc = sv_crc32(content, size);
    memcpy(frame, content, size);
    memcpy(frame + size, &crc, 4);
    sv_link_receive(link, 0);
    for (size_t at = 0, run = 0; at <= size + 4; at += run + (run < 254)) {
        for (run = 0; run < 254 && at + run < size + 4 && frame[at + run] != 0;) {
            run++;
        }
        sv_link_receive(link, (uint8_t)(run + 1));
        for (size_t i = 0; i < run; i++) {
            sv_link_receive(link, frame[at + i]);
        }
    }
    sv_link_receive(link, 0);
}

/* A piece is two bytes, of its length and in the top bit whether it is raw, and then its bytes. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const uint8_t list[] = {2, 0, 0, 0};
    sv_link *link = ram_board(count_byte, 12);
    while (size >= 2) {
        const size_t wanted = (data[0] | (size_t)data[1] << 8) % 1024;
        const size_t length = wanted < size - 2 ? wanted : size - 2;
        for (size_t i = 0; data[1] >= 0x80 && i < length; i++) {
            sv_link_receive(link, data[2 + i]);
        }
        if (data[1] < 0x80) {
            send_request(link, data + 2, length);
        }
        data += 2 + length;
        size -= 2 + length;
    }
    sent = 0;
    send_request(link, list, sizeof list);
    if (sent == 0) {
        abort();
    }
    return 0;
}
