/* The board's end of the serial link. docs/protocol.md gives the bytes. */
#ifndef SENSORVET_LINK_H
#define SENSORVET_LINK_H

#include "sensorvet/runner.h"
#include "sensorvet/store.h"

SV_BEGIN_DECLS

#define SV_LINK_VERSION 1
#define SV_LINK_PAYLOAD 512
/* A payload with its header and CRC, and the bytes that COBS adds. */
#define SV_LINK_FRAME (SV_LINK_PAYLOAD + 12)

typedef struct {
    void (*send)(void *context, uint8_t byte);
    /* Called once the reply to a reset request has been sent. */
    void (*reset)(void *context);
    void *context;
    const char *name;
    const sv_runner *const *runners;
    void *work; /* 8-byte aligned: holds a detector's state, input and output */
    size_t work_size;
    /* NULL, or what decides whether a table may run: see sv_authenticate(). */
    sv_status (*authenticate)(void *context, const sv_table *table, uint32_t *version);
    uint32_t build; /* tells one build of the firmware from another, such as a CRC of its code */
} sv_board;

/* The fields are private. */
typedef struct {
    const sv_board *board;
    sv_store *store;

    uint8_t request[SV_LINK_FRAME];
    size_t request_size;
    uint8_t reply[SV_LINK_FRAME];
    size_t reply_size;
    uint32_t answered_crc;

    const sv_runner *runner;
    int32_t *input;
    size_t input_capacity;
    size_t input_count;
    sv_output output;
} sv_link;

void sv_link_init(sv_link *link, const sv_board *board, sv_store *store);

/* Call with each byte received. The byte that ends a request carries it out and sends the reply
 * before this returns, so call from the main loop, not from an interrupt. */
void sv_link_receive(sv_link *link, uint8_t byte);

SV_END_DECLS
#endif
