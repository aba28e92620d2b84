# The universal program of Davis, Sigal and Weyuker (chapter 4, Figure 3.1). Its last input is a program's number.
# Z lists that program's instructions, S is its state, and K is the place of its next instruction.
    Z <- X2 + 1
    S <- nthprime(2) ^ X1
    K <- 1
[C] IF K = Lt(Z) + 1 or K = 0 GOTO F
    U <- r((Z)_K)
    P <- nthprime(r(U) + 1)
    IF l(U) = 0 GOTO N
    IF l(U) = 1 GOTO A
    IF not (P | S) GOTO N
    IF l(U) = 2 GOTO M
    K <- min i <= Lt(Z): l((Z)_i) + 2 = l(U)
    GOTO C
[M] S <- S / P
    GOTO N
[A] S <- S * P
[N] K <- K + 1
    GOTO C
[F] Y <- (S)_1
