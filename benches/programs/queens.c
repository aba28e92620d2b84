/* queens.rec in C, on machine words. */
#include <stdio.h>
#include <stdlib.h>

struct board {
    long queen;
    const struct board *rest;
};

static int safe(long q, const struct board *board) {
    for (long d = 1; board; board = board->rest, d++)
        if (q == board->queen || q == board->queen + d || q + d == board->queen) return 0;
    return 1;
}

static long place(long n, long left, const struct board *board) {
    if (left == 0) return 1;
    long total = 0;
    for (long q = 1; q <= n; q++)
        if (safe(q, board)) total += place(n, left - 1, &(struct board){q, board});
    return total;
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    printf("%ld\n", place(atol(argv[1]), atol(argv[1]), NULL));
}
