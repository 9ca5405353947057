/* The guest that start-up is timed on. */
#include <stdio.h>

int main(void)
{
    puts("Hello, world");
    return 0;
}
