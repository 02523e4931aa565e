/* What all Cortex-M boards share: the vector table, sleep and reset. */
#include "port.h"

#define NVIC_ENABLE REGISTER(0xE000E100)
#define NVIC_CLEAR_PENDING REGISTER(0xE000E280)
#define SCB_AIRCR REGISTER(0xE000ED0C)

enum { SYSTEM_RESET = 0x05FA0004 };

extern uint8_t stack_top[];

static void on_fault(void) {
    port_reset(NULL);
}

__attribute__((section(".vectors"), used)) static const struct {
    void *stack;
    void (*handlers[3])(void);
} vectors = {stack_top, {firmware_start, on_fault, on_fault}};

/* A masked interrupt still ends WFI, so the CPU can sleep without a handler. */
void cortex_m_sleep(uint32_t interrupt) {
    __asm__ volatile("cpsid i");
    NVIC_ENABLE = 1U << interrupt;
    __asm__ volatile("wfi");
    NVIC_CLEAR_PENDING = 1U << interrupt;
}

void port_reset(void *context) {
    (void)context;
    SCB_AIRCR = SYSTEM_RESET;
    for (;;) {
    }
}
