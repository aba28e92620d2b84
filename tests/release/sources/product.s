MACRO pour(FROM, FIRST, SECOND)
[A] IF FROM = 0 GOTO E
    FROM <- FROM - 1
    FIRST <- FIRST + 1
    SECOND <- SECOND + 1
    GOTO A
END

[A] IF X2 = 0 GOTO E
    X2 <- X2 - 1
    pour(X1, Y, Z1)
    pour(Z1, X1, Z2)
    GOTO A
