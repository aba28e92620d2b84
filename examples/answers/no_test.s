[A] Y <- Y + X1
    X2 <- X2 - 1
    IF X2 != 0 GOTO A
