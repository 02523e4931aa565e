/* Arm's MPS2 board with the AN386 image, a Cortex-M4: UART0 at 115200 baud. */
#include "../port.h"

#define UART_DATA REGISTER(0x40004000)
#define UART_STATE REGISTER(0x40004004)
#define UART_CONTROL REGISTER(0x40004008)
#define UART_CLEAR_INTERRUPT REGISTER(0x4000400C)
#define UART_DIVIDER REGISTER(0x40004010)

enum { TX = 1, RX = 2, RX_INTERRUPT = 8, UART_IRQ = 0, CLOCK_HZ = 25000000 };

const char port_name[] = "mps2";

void port_init(sv_flash *flash) {
    UART_DIVIDER = CLOCK_HZ / 115200;
    UART_CONTROL = TX | RX | RX_INTERRUPT;
    ram_flash_init(flash);
}

uint8_t port_receive(void) {
    while ((UART_STATE & RX) == 0) {
        cortex_m_sleep(UART_IRQ);
    }
    UART_CLEAR_INTERRUPT = RX;
    return (uint8_t)UART_DATA;
}

void port_send(void *context, uint8_t byte) {
    (void)context;
    while ((UART_STATE & TX) != 0) {
    }
    UART_DATA = byte;
}
