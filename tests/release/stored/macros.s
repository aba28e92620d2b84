     count <- X1
[again] IF count != 0 GOTO A1
     GOTO done
[A1] Z1 <- double(Y)
     Y <- Z1 + X2
     count <- count - 1
     GOTO again

FUNCTION double
     Y <- X1 + X1
     X1 <- 0
END
