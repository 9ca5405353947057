/* A small program to debug. Tests find its lines by the marks in the comments. */
#include <stdio.h>

typedef struct Shape {
    const char *name;
    short sides[3];
    enum { FLAT, SOLID } kind;
    unsigned filled : 1;
    int tilt : 5;
    struct Shape *next;
} Shape;

Shape square = {"square", {4, 5, 6}, SOLID, 1, -3, &square};
float ratio = 1.5F;
volatile int total;

__attribute__((noinline)) static int factorial(int n)
{
    if (n <= 1)   /* test */
        return 1; /* bottom */
    int rest = factorial(n - 1);
    return n * rest;
}

__attribute__((noinline)) static void add(int amount)
{
    total += amount; /* add */
}

int main(void)
{
    puts("begin");                    /* first */
    int result = factorial(5);        /* second */
    for (int i = 1; i <= 10; i++)     /* loop */
        add(i);                       /* body */
    printf("%d %d\n", result, total); /* last */
    return 7;
}
