PROGRAM pi(X1)
     Z1 <- 0
     t <- 0
[A1] Z2 <- Prime(t)
     Z1 <- Z1 + Z2
     IF t >= X1 GOTO B1
     t <- t + 1
     GOTO A1
[B1] Y <- Z1
