PROGRAM derivative[X1, X2]
     IF atom[X1] GOTO B1
     Z1 <- car[X1]
     IF Z1 != "PLUS" GOTO A1
     Z2 <- cdr[X1]
     IF atom[Z2] GOTO A1
     Z3 <- cdr[Z2]
     IF atom[Z3] GOTO A1
     Z4 <- cdr[Z3]
     IF Z4 != "NIL" GOTO A1
     u <- car[Z2]
     v <- car[Z3]
     Z5 <- derivative[u, X2]
     Z6 <- derivative[v, X2]
     Y <- add[Z5, Z6]
     GOTO E1
[A1] IF Z1 != "TIMES" GOTO B1
     Z7 <- cdr[X1]
     IF atom[Z7] GOTO B1
     Z8 <- cdr[Z7]
     IF atom[Z8] GOTO B1
     Z9 <- cdr[Z8]
     IF Z9 != "NIL" GOTO B1
     u2 <- car[Z7]
     v2 <- car[Z8]
     Z11 <- derivative[v2, X2]
     Z10 <- multiply[u2, Z11]
     Z13 <- derivative[u2, X2]
     Z12 <- multiply[Z13, v2]
     Y <- add[Z10, Z12]
     GOTO E1
[B1] IF X1 != X2 GOTO C1
     Y <- 1
     GOTO E1
[C1] IF not atom[X1] GOTO D1
     Y <- 0
     GOTO E1
[D1] UNDEFINED

FUNCTION add[X1, X2]
     IF not X1 = 0 GOTO A1
     Y <- X2
     GOTO E1
[A1] IF not X2 = 0 GOTO B1
     Y <- X1
     GOTO E1
[B1] IF not num[X1] GOTO C1
     IF not num[X2] GOTO C1
     Y <- X1 + X2
     GOTO E1
[C1] IF X1 != X2 GOTO D1
     Y <- multiply[2, X1]
     GOTO E1
[D1] Z1 <- cons[X2, "NIL"]
     Z2 <- cons[X1, Z1]
     Y <- cons["PLUS", Z2]
END

FUNCTION multiply[X1, X2]
     IF not X1 = 0 GOTO A1
     Y <- 0
     GOTO E1
[A1] IF not X2 = 0 GOTO B1
     Y <- 0
     GOTO E1
[B1] IF X1 != 1 GOTO C1
     Y <- X2
     GOTO E1
[C1] IF X2 != 1 GOTO D1
     Y <- X1
     GOTO E1
[D1] IF not num[X1] GOTO A2
     IF not num[X2] GOTO A2
     Y <- X1 * X2
     GOTO E1
[A2] Z1 <- cons[X2, "NIL"]
     Z2 <- cons[X1, Z1]
     Y <- cons["TIMES", Z2]
END
