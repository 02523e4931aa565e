#include "commands.h"

#include "../bytes.h"

/* No request takes longer than this on a 16 MHz Cortex-M0. */
enum { SLOWEST_SECONDS = 8 };

static void reply_word(sv_payloads *payloads, uint32_t word) {
    sv_save32(payloads->reply + payloads->reply_size, word);
    payloads->reply_size += 4;
}

static void reply_text(sv_payloads *payloads, const char *text) {
    const size_t longest = 63;
    for (size_t i = 0; i < longest && text[i] != '\0'; i++) {
        payloads->reply[payloads->reply_size++] = (uint8_t)text[i];
    }
    payloads->reply[payloads->reply_size++] = 0;
}

static sv_status hello(sv_link *link, sv_payloads *payloads) {
    uint32_t kinds = 0;
    for (uint8_t kind = 1; kind <= SV_STORE_KINDS; kind++) {
        kinds |= sv_find_runner(link->board->runners, kind) != NULL ? 1U << kind : 0U;
    }
    reply_word(payloads, SV_LINK_VERSION);
    reply_word(payloads, SV_TABLE_FORMAT);
    reply_word(payloads, SV_LINK_PAYLOAD);
    reply_word(payloads, kinds);
    reply_word(payloads, link->store->flash->page_size * link->store->flash->page_count);
    reply_word(payloads, (uint32_t)link->board->work_size);
    reply_word(payloads, link->board->authenticate != NULL);
    reply_word(payloads, link->board->build);
    reply_word(payloads, SLOWEST_SECONDS);
    reply_text(payloads, link->board->name);
    reply_text(payloads, SV_VERSION);
    return SV_OK;
}

static sv_status list(sv_link *link, sv_payloads *payloads) {
    for (uint8_t kind = 1; kind <= SV_STORE_KINDS; kind++) {
        sv_table table = {0};
        const sv_status status = sv_store_find(link->store, kind, &table);
        if (status != SV_ERR_NO_TABLE) {
            reply_word(payloads, kind);
            reply_word(payloads, (uint32_t)status);
            reply_word(payloads, table.method);
            reply_word(payloads, table.length);
            reply_word(payloads, table.crc);
            reply_word(payloads, link->store->directory.slots[kind - 1].version);
            const bool kept = sv_store_find_previous(link->store, kind, &table) == SV_OK;
            reply_word(payloads, kept ? table.length : 0);
            reply_word(payloads, kept ? table.crc : 0);
        }
    }
    return SV_OK;
}

/* Every table passes here before it runs. Without a key, it takes the version that its kind has. */
static sv_status admit(const sv_link *link, const sv_table *table, const sv_runner **runner,
                       uint32_t *version) {
    const sv_board *board = link->board;
    *runner =
        table->kind - 1U < SV_STORE_KINDS ? sv_find_runner(board->runners, table->kind) : NULL;
    if (*runner == NULL) {
        return SV_ERR_UNSUPPORTED;
    }
    *version = link->store->directory.slots[table->kind - 1].version;
    return board->authenticate != NULL ? board->authenticate(board->context, table, version)
                                       : SV_OK;
}

/* A table goes live only if this board gives its known answers. */
static sv_status try_out(sv_link *link, const sv_table *table, uint32_t *version) {
    const sv_runner *runner = NULL;
    const sv_status status = admit(link, table, &runner, version);
    link->runner = NULL;
    return status == SV_OK ? sv_self_test(runner, table, link->board->work, link->board->work_size)
                           : status;
}

static sv_status commit(sv_link *link) {
    sv_table table;
    uint32_t version = 0;
    sv_status status = sv_store_staged(link->store, &table);
    status = status == SV_OK ? try_out(link, &table, &version) : status;
    return status == SV_OK ? sv_store_commit(link->store, version) : status;
}

/* The request names the table by its CRC, so that a repeat after a reset cannot undo it. */
static sv_status roll_back(sv_link *link, uint8_t kind, uint32_t crc) {
    sv_table table;
    uint32_t version = 0;
    sv_status status = sv_store_find_previous(link->store, kind, &table);
    if (status == SV_OK) {
        status = table.crc == crc ? try_out(link, &table, &version) : SV_ERR_ORDER;
    }
    return status == SV_OK ? sv_store_roll_back(link->store, kind, version) : status;
}

/* The work memory holds the detector's state, then its input, then its output. */
static sv_status start(sv_link *link, uint8_t kind) {
    sv_table table;
    const sv_runner *runner = NULL;
    uint32_t version = 0;
    size_t state_size = link->board->work_size / 4 * 4;
    sv_status status = sv_store_find(link->store, kind, &table);
    link->runner = NULL;
    status = status == SV_OK ? admit(link, &table, &runner, &version) : status;
    status = status == SV_OK ? runner->start(&table, link->board->work, &state_size) : status;
    if (status != SV_OK) {
        return status;
    }
    const size_t state_words = (state_size + 3) / 4;
    link->runner = runner;
    link->input = (int32_t *)link->board->work + state_words;
    link->input_capacity = link->board->work_size / 4 - state_words;
    link->input_count = 0;
    link->output.count = 0;
    return SV_OK;
}

static sv_status take_input(sv_link *link, uint32_t offset, const uint8_t *data, size_t size) {
    if (link->runner == NULL || (offset != 0 && offset != link->input_count)) {
        return SV_ERR_ORDER;
    }
    if (size % 4 != 0) {
        return SV_ERR_REQUEST;
    }
    if (size / 4 > link->input_capacity - offset) {
        return SV_ERR_MEMORY;
    }
    link->output.count = 0;
    link->input_count = offset;
    for (size_t at = 0; at < size; at += 4) {
        link->input[link->input_count++] = (int32_t)sv_load32(data + at);
    }
    return SV_OK;
}

static sv_status give_output(const sv_link *link, uint32_t offset, sv_payloads *payloads) {
    if (link->runner == NULL || offset > link->output.count) {
        return SV_ERR_ORDER;
    }
    reply_word(payloads, (uint32_t)link->output.count);
    for (size_t i = offset; i < link->output.count && payloads->reply_size < SV_LINK_PAYLOAD; i++) {
        reply_word(payloads, (uint32_t)link->output.words[i]);
    }
    return SV_OK;
}

static sv_status run(sv_link *link, sv_payloads *payloads) {
    const size_t count = link->input_count;
    link->input_count = 0;
    link->output = (sv_output){link->input + count, link->input_capacity - count, 0};
    const sv_status status =
        link->runner->run(link->board->work, link->input, count, &link->output);
    return status == SV_OK ? give_output(link, 0, payloads) : status;
}

/* Most requests are one word, for some followed by data. */
static sv_status execute_with_word(sv_link *link, uint8_t command, sv_payloads *payloads) {
    const uint32_t word = sv_load32(payloads->request);
    const uint8_t *data = payloads->request + 4;
    const size_t size = payloads->request_size - 4;
    const uint8_t kind = word > UINT8_MAX ? 0 : (uint8_t)word;
    switch (command) {
    case SV_COMMAND_BEGIN:
        return sv_store_begin(link->store, word);
    case SV_COMMAND_WRITE:
        return sv_store_write(link->store, word, data, (uint32_t)size);
    case SV_COMMAND_START:
        return start(link, kind);
    case SV_COMMAND_ROLLBACK:
        return size == 4 ? roll_back(link, kind, sv_load32(data)) : SV_ERR_REQUEST;
    case SV_COMMAND_INPUT:
        return take_input(link, word, data, size);
    case SV_COMMAND_RUN: {
        const sv_status status = take_input(link, word, data, size);
        return status == SV_OK ? run(link, payloads) : status;
    }
    case SV_COMMAND_OUTPUT:
        return give_output(link, word, payloads);
    default:
        return SV_ERR_REQUEST;
    }
}

sv_status sv_execute(sv_link *link, uint8_t command, sv_payloads *payloads) {
    switch (command) {
    case SV_COMMAND_HELLO:
        return hello(link, payloads);
    case SV_COMMAND_LIST:
        return list(link, payloads);
    case SV_COMMAND_COMMIT:
        return commit(link);
    case SV_COMMAND_RESET:
        return SV_OK;
    default:
        return payloads->request_size < 4 ? SV_ERR_REQUEST
                                          : execute_with_word(link, command, payloads);
    }
}
