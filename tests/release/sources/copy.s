    Z <- Z + 1
[A] IF X != 0 GOTO B
    IF Z != 0 GOTO E
[B] X <- X - 1
    Y <- Y + 1
    IF Z != 0 GOTO A
