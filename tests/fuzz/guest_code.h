/* Turns a fuzzer's bytes into a guest. Raw instructions alone would seldom reach a device or make a
 * semihosting call, so the bytes also stand for whole accesses and calls, with telling values in them.
 * The guest steps over whatever faults. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* An ELF file. The caller frees it. */
void *guest_code_build(const uint8_t *data, size_t size, size_t *elf_size);
