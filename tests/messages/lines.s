Multiplication program
[A] X <- X - 
    IF X != 0 GOTO
    IF X != 0 JUMP A
    Y <- f(X)
    GO TO A
    zero(3)
MACRO m(A)
   m(A)
FUNCTION g
    RETURN
END
END
    GOTO A B
1. Y <- 3
