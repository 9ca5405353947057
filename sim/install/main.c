#include "sim/install/manual.h"

#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    if (argc != 2 || (strcmp(argv[1], "1") != 0 && strcmp(argv[1], "bash") != 0)) {
        fprintf(stderr, "usage: %s 1|bash\n", argv[0]);
        return EXIT_FAILURE;
    }
    (strcmp(argv[1], "bash") == 0 ? manual_write_completion : manual_write_man_page)(stdout);
    return fflush(stdout) != 0 || ferror(stdout) ? EXIT_FAILURE : EXIT_SUCCESS;
}
