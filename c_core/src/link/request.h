/* A request that has arrived whole, and the reply that is being built for it. */
#ifndef SENSORVET_REQUEST_H
#define SENSORVET_REQUEST_H

#include "protocol.h"

/* Both payloads are 4-byte aligned. Sizes are in bytes. */
typedef struct sv_request {
    uint8_t command;
    const sv_word *words;
    size_t size;
    uint8_t *reply;
    size_t reply_size;
    /* Bulk data stops at this size of reply. The host lowers it on a noisy line. */
    size_t reply_limit;
} sv_request;

/* Appends `size` bytes to the reply, for the caller to fill. They are aligned as long as only whole
 * words came before. */
void *sv_reply_append(sv_request *request, size_t size);

void sv_reply_word(sv_request *request, uint32_t word);

/* Appends up to SV_LONGEST_TEXT bytes of the text, and a zero. */
void sv_reply_text(sv_request *request, const char *text);

/* Appends words `first` to `end` - 1 of `words`, or as many as the reply's limit still allows. */
void sv_reply_data(sv_request *request, const volatile sv_word *words, size_t first, size_t end);

#endif
