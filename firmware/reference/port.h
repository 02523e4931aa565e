/* What a board's folder provides to the reference firmware. */
#ifndef SENSORVET_PORT_H
#define SENSORVET_PORT_H

#include "sensorvet/store.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))

extern const char port_name[];

/* Starts the clock and the UART, and describes the flash set aside for tables. */
void port_init(sv_flash *flash);
uint8_t port_receive(void);
void port_send(void *context, uint8_t byte);
void port_reset(void *context);

/* The reset vector calls this once there is a stack. It does not return. */
void firmware_start(void);

/* For the ports that list cortex_m.c or ram_flash.c. The first waits for an interrupt. */
void cortex_m_sleep(uint32_t interrupt);
void ram_flash_init(sv_flash *flash);

#endif
