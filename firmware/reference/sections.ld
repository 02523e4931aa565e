/* Included by each board's script, which defines the regions CODE, STORE and RAM. */
SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > CODE
    /DISCARD/ : { *(.ARM.exidx*) }

    /* Lowest in RAM, so that an overflow faults instead of corrupting data. */
    .stack (NOLOAD) : { . += 1536; stack_top = .; } > RAM
    .data : { data_start = .; *(.data*) data_end = .; } > RAM AT > CODE
    .bss (NOLOAD) : { *(.bss*) *(COMMON) . = ALIGN(8); bss_end = .; } > RAM

    data_load = LOADADDR(.data);
    work_start = bss_end;
    work_end = ORIGIN(RAM) + LENGTH(RAM);
    store_start = ORIGIN(STORE);
    store_end = ORIGIN(STORE) + LENGTH(STORE);
}
