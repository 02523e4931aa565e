#include "request.h"

void *sv_reply_append(sv_request *request, size_t size) {
    uint8_t *end = request->reply + request->reply_size;
    request->reply_size += size;
    return end;
}

void sv_reply_word(sv_request *request, uint32_t word) {
    sv_word *place = sv_reply_append(request, sizeof *place);
    *place = (int32_t)word;
}

void sv_reply_text(sv_request *request, const char *text) {
    uint8_t *reply = request->reply;
    for (size_t i = 0; i < SV_LONGEST_TEXT && text[i] != '\0'; i++) {
        reply[request->reply_size++] = (uint8_t)text[i];
    }
    reply[request->reply_size++] = 0;
}

void sv_reply_data(sv_request *request, const volatile sv_word *words, size_t first, size_t end) {
    for (size_t i = first; i < end && request->reply_size < request->reply_limit; i++) {
        sv_reply_word(request, (uint32_t)words[i]);
    }
}
