# The book macros: the functions of Davis's chapter 3, each by his recursion equations or bounded operators.
#
# The expander pastes every call as chapter 2, section 5 does: on fresh variables, which it clears first, and with
# each input and the result copied. A recursion is the loop of Theorem 2.2, in which Z counts up to the last input.

# ---- Assignments. The expander puts its own variables for Y and X ----

FUNCTION clear
[A] Y <- Y - 1
    IF Y != 0 GOTO A
END

# Adds X to Y.
FUNCTION copy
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

# The predicate behind `IF V = 0 GOTO L`.
FUNCTION alpha
    IF X != 0 GOTO E
    Y <- Y + 1
END

FUNCTION s
    Y <- X + 1
END

# ---- Recursion equations ----

FUNCTION add
    Y <- X1
[A] IF X2 = 0 GOTO E
    Y <- s(Y)
    Z <- Z + 1
    X2 <- X2 - 1
    GOTO A
END

FUNCTION multiply
[A] IF X2 = 0 GOTO E
    Y <- add(Y, X1)
    Z <- Z + 1
    X2 <- X2 - 1
    GOTO A
END

FUNCTION factorial
    Y <- Y + 1
[A] IF X = 0 GOTO E
    Y <- multiply(s(Z), Y)
    Z <- Z + 1
    X <- X - 1
    GOTO A
END

FUNCTION power
    Y <- Y + 1
[A] IF X2 = 0 GOTO E
    Y <- multiply(Y, X1)
    Z <- Z + 1
    X2 <- X2 - 1
    GOTO A
END

FUNCTION p
[A] IF X = 0 GOTO E
    Y <- Z
    Z <- Z + 1
    X <- X - 1
    GOTO A
END

FUNCTION monus
    Y <- X1
[A] IF X2 = 0 GOTO E
    Y <- p(Y)
    Z <- Z + 1
    X2 <- X2 - 1
    GOTO A
END

FUNCTION nthprime
[A] IF X = 0 GOTO E
    Y <- min t <= Y! + 1: Prime(t) and t > Y
    Z <- Z + 1
    X <- X - 1
    GOTO A
END

# ---- Compositions and bounded operators ----

FUNCTION distance
    Y <- (X1 -. X2) + (X2 -. X1)
END

FUNCTION equal
    Y <- alpha(distance(X1, X2))
END

FUNCTION at_most
    Y <- alpha(X1 -. X2)
END

FUNCTION divides
    Y <- exists t <= X2: X1 * t = X2
END

FUNCTION Prime
    Y <- X > 1 and (forall t <= X: t = 1 or t = X or not (t | X))
END

FUNCTION quotient
    Y <- min t <= X1: (t + 1) * X2 > X1
END

FUNCTION remainder
    Y <- X1 -. X2 * (X1 / X2)
END

FUNCTION pair
    Y <- 2 ^ X1 * (2 * X2 + 1) -. 1
END

FUNCTION l
    Y <- min u <= X: exists v <= X: X = pair(u, v)
END

FUNCTION r
    Y <- min v <= X: exists u <= X: X = pair(u, v)
END

FUNCTION at
    Y <- min t <= X1: not (nthprime(X2) ^ (t + 1) | X1)
END

FUNCTION Lt
    Y <- min i <= X: at(X, i) != 0 and (forall j <= X: j <= i or at(X, j) = 0)
END
