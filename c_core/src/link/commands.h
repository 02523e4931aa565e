/* What each request does, apart from how it is framed. */
#ifndef SENSORVET_COMMANDS_H
#define SENSORVET_COMMANDS_H

#include "sensorvet/link.h"

typedef enum {
    SV_COMMAND_HELLO = 1,
    SV_COMMAND_LIST = 2,
    SV_COMMAND_BEGIN = 3,
    SV_COMMAND_WRITE = 4,
    SV_COMMAND_COMMIT = 5,
    SV_COMMAND_START = 6,
    SV_COMMAND_INPUT = 7,
    SV_COMMAND_RUN = 8,
    SV_COMMAND_OUTPUT = 9,
    SV_COMMAND_RESET = 10,
    SV_COMMAND_ROLLBACK = 11
} sv_command;

typedef struct {
    const uint8_t *request;
    size_t request_size;
    uint8_t *reply; /* room for SV_LINK_PAYLOAD bytes */
    size_t reply_size;
} sv_payloads;

SV_MUST_USE sv_status sv_execute(sv_link *link, uint8_t command, sv_payloads *payloads);

#endif
