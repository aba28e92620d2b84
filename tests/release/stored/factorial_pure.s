     Y <- Y + 1
     IF X1 != 0 GOTO A1
     Z1 <- Z1 + 1
     IF Z1 != 0 GOTO D4
[A1] Z2 <- Z2 + 1
[B1] Z2 <- Z2 - 1
     Z3 <- Z3 + 1
     Z7 <- Z7 + 1
     IF Z2 != 0 GOTO B1
[C1] Z7 <- Z7 - 1
     Z2 <- Z2 + 1
     IF Z7 != 0 GOTO C1
     Z2 <- Z2 - 1
     Z3 <- Z3 - 1
     Z3 <- Z3 + 1
     IF Y != 0 GOTO D1
     Z1 <- Z1 + 1
     IF Z1 != 0 GOTO B2
[D1] Z3 <- Z3 + 1
[E1] Z3 <- Z3 - 1
     Z5 <- Z5 + 1
     Z7 <- Z7 + 1
     IF Z3 != 0 GOTO E1
[A2] Z7 <- Z7 - 1
     Z3 <- Z3 + 1
     IF Z7 != 0 GOTO A2
     Z3 <- Z3 - 1
     Z5 <- Z5 - 1
     Y <- Y - 1
     IF Y != 0 GOTO D1
[B2] Z3 <- Z3 - 1
     IF Z3 != 0 GOTO B2
     Z5 <- Z5 + 1
[C2] Z5 <- Z5 - 1
     Y <- Y + 1
     IF Z5 != 0 GOTO C2
     Y <- Y - 1
     Z2 <- Z2 + 1
     X1 <- X1 + 1
[D2] X1 <- X1 - 1
     Z5 <- Z5 + 1
     Z7 <- Z7 + 1
     IF X1 != 0 GOTO D2
[E2] Z7 <- Z7 - 1
     X1 <- X1 + 1
     IF Z7 != 0 GOTO E2
     X1 <- X1 - 1
     Z5 <- Z5 - 1
     Z2 <- Z2 + 1
[A3] Z2 <- Z2 - 1
     Z6 <- Z6 + 1
     Z7 <- Z7 + 1
     IF Z2 != 0 GOTO A3
[B3] Z7 <- Z7 - 1
     Z2 <- Z2 + 1
     IF Z7 != 0 GOTO B3
     Z2 <- Z2 - 1
     Z6 <- Z6 - 1
[C3] IF Z5 != 0 GOTO D3
     Z1 <- Z1 + 1
     IF Z1 != 0 GOTO A4
[D3] IF Z6 != 0 GOTO E3
     Z1 <- Z1 + 1
     IF Z1 != 0 GOTO A4
[E3] Z5 <- Z5 - 1
     Z6 <- Z6 - 1
     Z1 <- Z1 + 1
     IF Z1 != 0 GOTO C3
[A4] IF Z5 != 0 GOTO B4
     Z4 <- Z4 + 1
[B4] Z5 <- Z5 - 1
     IF Z5 != 0 GOTO B4
[C4] Z6 <- Z6 - 1
     IF Z6 != 0 GOTO C4
     IF Z4 != 0 GOTO D4
     Z1 <- Z1 + 1
     IF Z1 != 0 GOTO A1
