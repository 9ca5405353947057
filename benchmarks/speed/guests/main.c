/* GUEST.elf [SCALE]: runs the workload's rounds, times SCALE, and prints their checksum. */
#include "benchmarks/speed/guests/workload.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_SCALE = 10000, STATUS_BAD_USAGE = 125 };

int main(int argc, char **argv)
{
    char *end = "";
    double scale = argc > 1 ? strtod(argv[1], &end) : 1;
    if (argc > 2 || *end || !(scale > 0 && scale <= MAX_SCALE)) {
        fprintf(stderr,
                "usage: %s [SCALE]\nSCALE is above 0 and at most %d; 1 is about a billion instructions.\n",
                argv[0], MAX_SCALE);
        return STATUS_BAD_USAGE;
    }

    unsigned rounds = (unsigned)(chosen_workload.rounds * scale + 0.5), done = 0;
    uint32_t checksum = 1;
    do
        checksum = chosen_workload.round(checksum);
    while (++done < rounds);
    printf("checksum %08" PRIx32 " after %u rounds\n", checksum, done);
    return 0;
}
