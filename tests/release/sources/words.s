# Words that are the user's own.
MACRO NOP(V)
     V <- V + 1
END
[HALT] STOP <- STOP + 1
     NOP(Y)
     THEN <- THEN + 2
     CALL <- STOP + THEN
     IF STOP < X GOTO HALT
     Y <- Y + CALL
