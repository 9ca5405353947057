/* A first guest: plain C that counts primes with the sieve of Eratosthenes. */
#include <stdbool.h>
#include <stdio.h>

enum { LIMIT = 50000 };

static bool composite[LIMIT];

static void strike_multiples(int prime)
{
    for (int multiple = 2 * prime; multiple < LIMIT; multiple += prime)
        composite[multiple] = true;
}

int main(void)
{
    int count = 0;
    for (int number = 2; number < LIMIT; number++) {
        if (!composite[number]) {
            strike_multiples(number);
            count++;
        }
    }
    printf("There are %d primes below %d.\n", count, LIMIT);
    return 0;
}
