/* QEMU's RISC-V `virt` machine with no BIOS: a 16550 UART, behind a PLIC. */
#include "../port.h"

#define UART(offset) (*(volatile uint8_t *)(0x10000000 + (offset)))
#define PLIC_UART_PRIORITY REGISTER(0x0C000000 + 4 * UART_IRQ)
#define PLIC_ENABLE REGISTER(0x0C002000)
#define PLIC_CLAIM REGISTER(0x0C200004)
#define FINISHER REGISTER(0x00100000)

enum { DATA = 0, INTERRUPTS = 1, LINE_CONTROL = 3, LINE_STATUS = 5 };
enum { RECEIVED = 1, EIGHT_BITS = 3, SENT = 0x20, UART_IRQ = 10 };
enum { EXTERNAL_INTERRUPT = 1 << 11, SYSTEM_RESET = 0x7777 };

const char port_name[] = "virt";

__asm__(".pushsection .vectors, \"ax\"\n"
        "la sp, stack_top\n"
        "j firmware_start\n"
        ".popsection");

void port_init(sv_flash *flash) {
    UART(LINE_CONTROL) = EIGHT_BITS;
    UART(INTERRUPTS) = RECEIVED;
    PLIC_UART_PRIORITY = 1;
    PLIC_ENABLE = 1U << UART_IRQ;
    /* Interrupts stay off as a whole, and still end WFI. This is `csrs mie`, which assemblers do
     * not agree on without the Zicsr extension named. */
    __asm__ volatile(".insn i 0x73, 2, x0, %0, 0x304" : : "r"(EXTERNAL_INTERRUPT));
    ram_flash_init(flash);
}

uint8_t port_receive(void) {
    while ((UART(LINE_STATUS) & RECEIVED) == 0) {
        __asm__ volatile("wfi");
        const uint32_t claimed = PLIC_CLAIM;
        PLIC_CLAIM = claimed;
    }
    return UART(DATA);
}

void port_send(void *context, uint8_t byte) {
    (void)context;
    while ((UART(LINE_STATUS) & SENT) == 0) {
    }
    UART(DATA) = byte;
}

void port_reset(void *context) {
    (void)context;
    FINISHER = SYSTEM_RESET;
    for (;;) {
    }
}
