# Exercises of a first course, as they are answered in S.

FUNCTION third
[A] IF X = 0 GOTO E
    X <- X - 1
    IF X = 0 GOTO E
    X <- X - 1
    IF X = 0 GOTO E
    X <- X - 1
    Y <- Y + 1
    GOTO A
END

FUNCTION rest_of_three
[A] IF X = 0 GOTO E
    X <- X - 1
    IF X = 0 GOTO one
    X <- X - 1
    IF X = 0 GOTO two
    X <- X - 1
    GOTO A
[two] Y <- Y + 1
[one] Y <- Y + 1
END

FUNCTION rest_of_five
[A] IF X = 0 GOTO E
    X <- X - 1
    Y <- Y + 1
    IF Y < 5 GOTO A
    Y <- 0
    GOTO A
END

FUNCTION tenth
[A] IF X < 10 GOTO E
    X <- X - 10
    Y <- Y + 1
    GOTO A
END

FUNCTION monus
    Y <- X1
[A] IF X2 = 0 GOTO E
    X2 <- X2 - 1
    Y <- Y - 1
    GOTO A
END

FUNCTION minimum
[A] IF X1 = 0 GOTO E
    IF X2 = 0 GOTO E
    X1 <- X1 - 1
    X2 <- X2 - 1
    Y <- Y + 1
    GOTO A
END

FUNCTION maximum
[A] IF X1 != 0 GOTO B
    IF X2 != 0 GOTO B
    GOTO E
[B] X1 <- X1 - 1
    X2 <- X2 - 1
    Y <- Y + 1
    GOTO A
END

FUNCTION distance
[A] IF X1 = 0 GOTO B
    IF X2 = 0 GOTO B
    X1 <- X1 - 1
    X2 <- X2 - 1
    GOTO A
[B] Y <- X1 + X2
END

FUNCTION parity
[A] IF X = 0 GOTO E
    X <- X - 1
    IF Y != 0 GOTO B
    Y <- Y + 1
    GOTO A
[B] Y <- Y - 1
    GOTO A
END

FUNCTION if_even
[A] IF X = 0 GOTO yes
    X <- X - 1
[B] IF X = 0 GOTO B
    X <- X - 1
    GOTO A
[yes] Y <- Y + 1
END

FUNCTION equality
[A] IF X1 != 0 GOTO B
    IF X2 != 0 GOTO E
    Y <- Y + 1
    GOTO E
[B] IF X2 = 0 GOTO E
    X1 <- X1 - 1
    X2 <- X2 - 1
    GOTO A
END

FUNCTION two_to_the
    Y <- Y + 1
[A] IF X = 0 GOTO E
    X <- X - 1
[B] Y <- Y - 1
    Z <- Z + 1
    IF Y != 0 GOTO B
[C] Z <- Z - 1
    Y <- Y + 1
    Y <- Y + 1
    IF Z != 0 GOTO C
    GOTO A
END

FUNCTION divide
[A] IF X1 < X2 GOTO E
    X1 <- X1 - X2
    Y <- Y + 1
    GOTO A
END
