[A] IF X2 = 0 GOTO E
    Y <- Y + X1
    GOTO A
