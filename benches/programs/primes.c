/* primes.rec in C, on machine words. */
#include <stdio.h>
#include <stdlib.h>

static long root(long x) {
    for (long t = 0; t <= x; t++)
        if ((t + 1) * (t + 1) > x) return t;
    return 0;
}

static int prime(long x) {
    if (x < 2) return 0;
    for (long d = 2, top = root(x); d <= top; d++)
        if (x % d == 0) return 0;
    return 1;
}

static long primes(long x) {
    long total = 0;
    for (long t = 0; t <= x; t++) total += prime(t);
    return total;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    printf("%ld\n", primes(atol(argv[1])));
}
