MACRO z V L
  V <- 0
END
[loop] IF X = 0 GOTO done
[loop] Y <- Y + cuont
   count <- 1
   z X A
   GOTO lopo
   Y++
   Y++
