# X doubles in every round, and the only way out needs X = 0.
# murec run examples/doubling.s 0
[A] IF X != 0 GOTO B
    GOTO E
[B] X <- X * 2
    Y <- Y + 1
    GOTO A
