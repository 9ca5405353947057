/* Makes the semihosting calls in the file "script", one a line, and prints each result.
 *     05 2 :hello 5    is SYS_WRITE with the block {2, "hello", 5}.
 * A word is a number, :TEXT for a text's address, or @ for a buffer's, which is printed afterwards.
 * With = before it, it takes the block's place in r1. Handles 1 to 4 are in use from the start. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char buffer[64];

static int32_t trap(uint32_t operation, uint32_t parameter)
{
    register uint32_t r0 __asm__("r0") = operation;
    register uint32_t r1 __asm__("r1") = parameter;
    __asm__ volatile("swi 0x123456" : "+r"(r0) : "r"(r1) : "memory", "lr");
    return (int32_t)r0;
}

static uint32_t value_of(const char *word)
{
    if (*word == ':')
        return (uintptr_t)(word + 1);
    return *word == '@' ? (uintptr_t)buffer : strtoul(word, NULL, 0);
}

int main(void)
{
    FILE *script = fopen("script", "r");
    for (char line[512]; script && fgets(line, sizeof line, script);) {
        uint32_t operation = strtoul(strtok(line, " \n"), NULL, 16), block[4] = {0},
                 parameter = (uintptr_t)block;
        char *word;
        for (int i = 0; i < 4 && (word = strtok(NULL, " \n")); i++)
            *(*word == '=' ? &parameter : &block[i]) = value_of(word + (*word == '='));
        memset(buffer, 0, sizeof buffer);
        int result = trap(operation, parameter);
        printf(result == -1 ? "error %d\n" : "%d%s%s\n", result == -1 ? (int)trap(0x13, 0) : result,
               *buffer ? " " : "", buffer);
    }
    return 0;
}
