/* ackermann.rec in C, on machine words. */
#include <stdio.h>
#include <stdlib.h>

static long ack(long m, long n) {
    if (m == 0) return n + 1;
    if (n == 0) return ack(m - 1, 1);
    return ack(m - 1, ack(m, n - 1));
}

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    printf("%ld\n", ack(atol(argv[1]), atol(argv[2])));
}
