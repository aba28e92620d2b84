"""queens.rec for CPython."""

import sys

Board = tuple[int, "Board"] | None


def safe(q: int, d: int, board: Board) -> bool:
    if board is None:
        return True
    other, rest = board
    return q != other and q != other + d and q + d != other and safe(q, d + 1, rest)


def place(n: int, left: int, board: Board) -> int:
    if left == 0:
        return 1
    total = 0
    for q in range(1, n + 1):
        if safe(q, 1, board):
            total += place(n, left - 1, (q, board))
    return total


size = int(sys.argv[1])
print(place(size, size, None))
