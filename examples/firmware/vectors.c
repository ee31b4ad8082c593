/* The Cortex-M vector table, which the link puts at address 0: the first stack pointer, then the
 * reset handler. The C library's start-up code does the rest. */
#include <stdint.h>

void _start(void);

__attribute__((section(".vectors"), used)) const struct {
    uint32_t stack;
    void (*reset)(void);
} vectors = {0x20400000, _start}; /* the top of the MPS2 board's SRAM */
