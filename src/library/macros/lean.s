# The lean macros: arithmetic by loops whose rounds change variables by constants.
#
# A FUNCTION may use up its inputs, because the expander hands it a copy of any that is still needed. Whatever it
# leaves in its variables is cleared after it.

# ---- Loops that work on their parameters in place ----

# Adds `from` to `to`, and leaves `from` 0. The extra round spares a test for 0.
MACRO transfer(from, to)
    from <- from + 1
[A] from <- from - 1
    to <- to + 1
    IF from != 0 GOTO A
    to <- to - 1
END

# Lowers both until one is 0.
MACRO cancel(one, other)
[A] IF one = 0 GOTO E
    IF other = 0 GOTO E
    one <- one - 1
    other <- other - 1
    GOTO A
END

# Adds half of `whole` to `half` and leaves `whole` 0. Jumps if `whole` was odd.
MACRO halve(whole, half, odd)
[A] IF whole = 0 GOTO E
    whole <- whole - 1
    IF whole = 0 GOTO odd
    whole <- whole - 1
    half <- half + 1
    GOTO A
END

# `divisor` is not 0, and `times` and `rest` are. Leaves `whole` 0, and `divisor` short by `rest`.
MACRO divide(whole, divisor, times, rest)
[A] times <- times + 1
[B] IF whole = 0 GOTO D
    whole <- whole - 1
    divisor <- divisor - 1
    rest <- rest + 1
    IF divisor != 0 GOTO B
[C] rest <- rest - 1
    divisor <- divisor + 1
    IF rest != 0 GOTO C
    GOTO A
[D] times <- times - 1
END

# ---- Assignments. The expander puts its own variables for Y and X, and Y need not start at 0 ----

FUNCTION clear
[A] Y <- Y - 1
    IF Y != 0 GOTO A
END

# Adds X to Y, and leaves X 0.
FUNCTION move
    X <- X + 1
[A] X <- X - 1
    Y <- Y + 1
    IF X != 0 GOTO A
    Y <- Y - 1
END

# Adds X to Y.
FUNCTION copy
    X <- X + 1
[A] X <- X - 1
    Y <- Y + 1
    Z <- Z + 1
    IF X != 0 GOTO A
[B] Z <- Z - 1
    X <- X + 1
    IF Z != 0 GOTO B
    X <- X - 1
    Y <- Y - 1
END

# Adds twice X, which is not 0, to Y, and leaves X 0.
FUNCTION double
[A] X <- X - 1
    Y <- Y + 2
    IF X != 0 GOTO A
END

# ---- Arithmetic. A sum is a move or a copy ----

FUNCTION monus
    cancel(X1, X2)
    Y <- X1
END

FUNCTION distance
    cancel(X1, X2)
    Y <- X1 + X2
END

FUNCTION at_most
    cancel(X1, X2)
    IF X1 != 0 GOTO E
    Y <- Y + 1
END

FUNCTION equal
    cancel(X1, X2)
    IF X1 != 0 GOTO E
    IF X2 != 0 GOTO E
    Y <- Y + 1
END

FUNCTION multiply
    IF X1 = 0 GOTO E
[A] Y <- Y + X2
    X1 <- X1 - 1
    IF X1 != 0 GOTO A
END

FUNCTION quotient
    IF X2 = 0 GOTO E
    divide(X1, X2, Y, rest)
END

FUNCTION remainder
    IF X2 != 0 GOTO A
    Y <- X1
    GOTO E
[A] divide(X1, X2, times, Y)
END

FUNCTION divides
    IF remainder(X2, X1) GOTO E
    Y <- Y + 1
END

FUNCTION power
    Y <- Y + 1
    IF X2 = 0 GOTO E
[A] Y <- Y * X1
    X2 <- X2 - 1
    IF X2 != 0 GOTO A
END

FUNCTION factorial
    Y <- Y + 1
    IF X = 0 GOTO E
[A] Y <- Y * X
    X <- X - 1
    IF X != 0 GOTO A
END

# ---- Primes, pairs and sequences ----

FUNCTION Prime
    IF X < 2 GOTO E
    divisor <- divisor + 1
[A] divisor <- divisor + 1
    IF divisor * divisor > X GOTO B
    IF remainder(X, divisor) GOTO A
    GOTO E
[B] Y <- Y + 1
END

FUNCTION next_prime
    Y <- X
[A] Y <- Y + 1
    IF Prime(Y) = 0 GOTO A
END

FUNCTION nthprime
    IF X = 0 GOTO E
[A] Y <- next_prime(Y)
    X <- X - 1
    IF X != 0 GOTO A
END

FUNCTION pair
    Y <- X2 + X2 + 1
    IF X1 = 0 GOTO B
[A] Y <- Y + Y
    X1 <- X1 - 1
    IF X1 != 0 GOTO A
[B] Y <- Y - 1
END

FUNCTION l
    X <- X + 1
[A] halve(X, half, E)
    transfer(half, X)
    Y <- Y + 1
    GOTO A
END

FUNCTION r
    X <- X + 1
[A] halve(X, Y, E)
    transfer(Y, X)
    GOTO A
END

FUNCTION at
    IF X1 = 0 GOTO E
    IF X2 = 0 GOTO E
    factor <- nthprime(X2)
[A] divide(X1, factor, times, rest)
    IF rest != 0 GOTO E
    transfer(times, X1)
    Y <- Y + 1
    GOTO A
END

# Divides out one prime after another, until 1 is left.
FUNCTION Lt
[A] IF X < 2 GOTO E
    factor <- next_prime(factor)
    Y <- Y + 1
[B] divide(X, factor, times, rest)
    IF rest != 0 GOTO C
    transfer(times, X)
    GOTO B
[C] factor <- factor + rest
    X <- times * factor + rest
    times <- 0
    rest <- 0
    GOTO A
END
