/* COBS frames with a CRC, and the rule that a repeated request is answered but not run again. */
#include "../bytes.h"
#include "commands.h"
#include "sensorvet/crc32.h"

#define FRAME_OVERHEAD (sizeof(sv_frame_header) + SV_FRAME_CRC_SIZE)

void sv_link_init(sv_link *link, const sv_board *board, sv_store *store) {
    sv_clear(link, sizeof *link);
    link->board = board;
    link->store = store;
    /* If this fails the other copy still serves, and the host is told of the damage. */
    const sv_status repaired = sv_store_repair(store);
    (void)repaired;
}

void sv_link_set_serial_number(sv_link *link, uint32_t number) {
    link->serial_number = number;
}

/* COBS cuts a frame into runs without a zero, and sends each after a code byte: its length plus 1.
 * A zero followed each run in the frame, but for the last run and those of the longest length.
 *
 * Decodes in place. Returns the decoded size, or 0 for a broken frame. */
static size_t cobs_decode(uint8_t *frame, size_t size) {
    size_t decoded = 0;
    size_t at = 0;
    while (at < size) {
        const size_t run = frame[at++] - 1U;
        if (run > size - at) {
            return 0;
        }
        for (size_t i = 0; i < run; i++) {
            frame[decoded++] = frame[at++];
        }
        if (run < SV_LONGEST_RUN && at < size) {
            frame[decoded++] = 0;
        }
    }
    return decoded;
}

static void send_frame(const sv_board *board, const uint8_t *frame, size_t size) {
    /* The leading zero ends whatever noise or boot text came before. */
    board->send(board->context, 0);
    size_t at = 0;
    while (at <= size) {
        size_t run = 0;
        while (run < SV_LONGEST_RUN && at + run < size && frame[at + run] != 0) {
            run++;
        }
        board->send(board->context, (uint8_t)(run + 1));
        for (size_t i = 0; i < run; i++) {
            board->send(board->context, frame[at++]);
        }
        if (run < SV_LONGEST_RUN) {
            /* Past the zero that ended the run, or the frame's end. */
            at++;
        }
    }
    board->send(board->context, 0);
}

/* In bytes. A request has it in words where a reply has its status, and 0 for the board's own. */
static size_t reply_limit(const sv_frame_header *request) {
    const size_t asked = SV_WORD_SIZE * (uint8_t)request->status;
    return asked == 0 || asked > SV_LINK_PAYLOAD ? SV_LINK_PAYLOAD : asked;
}

static void answer(sv_link *link, size_t payload_size) {
    const sv_frame_header *header = (const sv_frame_header *)link->request;
    sv_frame_header *reply_header = (sv_frame_header *)link->reply;
    sv_request request = {
        .command = header->command,
        .words = (const sv_word *)(header + 1),
        .size = payload_size,
        .reply = (uint8_t *)(reply_header + 1),
        .reply_size = 0,
        .reply_limit = reply_limit(header),
    };
    reply_header->command = header->command | SV_REPLY_FLAG;
    reply_header->sequence = header->sequence;
    reply_header->status = (int8_t)sv_execute(link, &request);
    const size_t size = sizeof *reply_header + request.reply_size;
    sv_save32((uint8_t *)link->reply + size, sv_crc32(link->reply, size));
    link->reply_size = size + SV_FRAME_CRC_SIZE;
}

static bool is_repeat(const sv_link *link, const sv_frame_header *header, uint32_t crc) {
    const sv_frame_header *answered = (const sv_frame_header *)link->reply;
    return link->reply_size != 0 && crc == link->answered_crc &&
           header->sequence == answered->sequence;
}

static void handle_frame(sv_link *link, size_t size) {
    if (size < FRAME_OVERHEAD || size > FRAME_OVERHEAD + SV_LINK_PAYLOAD) {
        return;
    }
    const sv_frame_header *header = (const sv_frame_header *)link->request;
    /* A line that echoes would otherwise have the board answer its own replies for ever. */
    if ((header->command & SV_REPLY_FLAG) != 0) {
        return;
    }
    const size_t covered = size - SV_FRAME_CRC_SIZE;
    const uint32_t crc = sv_load32((const uint8_t *)link->request + covered);
    if (crc != sv_crc32(link->request, covered)) {
        return;
    }
    if (!is_repeat(link, header, crc)) {
        answer(link, size - FRAME_OVERHEAD);
        link->answered_crc = crc;
    }
    send_frame(link->board, (const uint8_t *)link->reply, link->reply_size);
    if (header->command == SV_COMMAND_RESET) {
        link->board->reset(link->board->context);
    }
}

void sv_link_receive(sv_link *link, uint8_t byte) {
    uint8_t *request = (uint8_t *)link->request;
    const size_t size = link->request_size;
    if (byte == 0) {
        link->request_size = 0;
        /* No valid frame fills the buffer, so a full one has overrun. */
        if (size < SV_LINK_FRAME) {
            handle_frame(link, cobs_decode(request, size));
        }
    } else if (size < SV_LINK_FRAME) {
        request[link->request_size++] = byte;
    }
}
