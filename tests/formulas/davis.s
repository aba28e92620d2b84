# The programs (a) to (f) of Davis's chapter 2, section 2.

FUNCTION a
[A] X <- X - 1
    Y <- Y + 1
    IF X != 0 GOTO A
END

FUNCTION b
[A] IF X != 0 GOTO B
    Z <- Z + 1
    IF Z != 0 GOTO E
[B] X <- X - 1
    Y <- Y + 1
    Z <- Z + 1
    IF Z != 0 GOTO A
END

FUNCTION c
[A] IF X != 0 GOTO B
    GOTO C
[B] X <- X - 1
    Y <- Y + 1
    Z <- Z + 1
    GOTO A
[C] IF Z != 0 GOTO D
    GOTO E
[D] Z <- Z - 1
    X <- X + 1
    GOTO C
END

FUNCTION d
    Y <- X1
    Z <- X2
[B] IF Z != 0 GOTO A
    GOTO E
[A] Z <- Z - 1
    Y <- Y + 1
    GOTO B
END

FUNCTION e
    Z2 <- X2
[B] IF Z2 != 0 GOTO A
    GOTO E
[A] Z2 <- Z2 - 1
    Z1 <- d(X1, Y)
    Y <- Z1
    GOTO B
END

FUNCTION f
    Y <- X1
    Z <- X2
[C] IF Z != 0 GOTO A
    GOTO E
[A] IF Y != 0 GOTO B
    GOTO A
[B] Y <- Y - 1
    Z <- Z - 1
    GOTO C
END
