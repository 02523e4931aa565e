/* A board on standard input and output. */
#include "ram_board.h"

#include <stdio.h>

static void send(void *context, uint8_t byte) {
    (void)context;
    putchar(byte);
}

int main(void) {
    sv_link *link = ram_board(send, MOST_PAGES);
    for (int byte = getchar(); byte != EOF; byte = getchar()) {
        sv_link_receive(link, (uint8_t)byte);
        if (byte == 0) {
            fflush(stdout);
        }
    }
    return 0;
}
