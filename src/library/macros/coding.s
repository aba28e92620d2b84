# Symbolic values and the call stack, in numbers. Both macro sets use these; they build on lean.s.
#
# The number n has the code 3n, the name enum[i] has 3i + 1, and a pair has 3 join(a, d) + 2, where a and d are the
# codes of its parts. join(a, d) is <j, m>, where m has the hexadecimal digits of d, then the k of a, then the j of k.

# Writes the hexadecimal digits of `digits` after those of `front`, counts them in `count`, and leaves `digits` 0.
MACRO append(digits, front, count)
    scale <- scale + 1
[A] count <- count + 1
[B] IF digits = 0 GOTO D
    digits <- digits - 1
    scale <- scale - 1
    taken <- taken + 1
    IF scale != 0 GOTO B
[C] taken <- taken - 1
    digits <- digits + 1
    scale <- scale + 16
    IF taken != 0 GOTO C
    GOTO A
[D] count <- count - 1
    scale <- scale + taken
    front <- front * scale + taken
END

# Takes the last `count` hexadecimal digits of `front` into `digits`, and leaves `count` 0.
MACRO detach(digits, front, count)
    scale <- scale + 1
    IF count = 0 GOTO C
[A] count <- count - 1
    transfer(scale, smaller)
[B] smaller <- smaller - 1
    scale <- scale + 16
    IF smaller != 0 GOTO B
    IF count != 0 GOTO A
[C] divide(front, scale, times, digits)
    transfer(times, front)
END

# Sets `rest` to join(first, rest), and leaves `first` 0.
MACRO join(first, rest)
    append(first, rest, k)
    append(k, rest, j)
    rest <- pair(j, rest)
END

# Undoes join. `first` starts at 0.
MACRO split(first, rest)
    rest <- rest + 1
[A] halve(rest, half, B)
    transfer(half, rest)
    j <- j + 1
    GOTO A
[B] transfer(half, rest)
    detach(k, rest, j)
    detach(first, rest, k)
END

# ---- The stack Y, which is 0 when empty. Like `move`, these work in place ----

FUNCTION push
    join(X, Y)
END

FUNCTION pop
    split(X, Y)
END

# ---- Codes ----

FUNCTION number_code
    IF X = 0 GOTO E
[A] X <- X - 1
    Y <- Y + 3
    IF X != 0 GOTO A
END

FUNCTION name_code
    Y <- number_code(X) + 1
END

# X mod 3.
FUNCTION tag
[A] IF X = 0 GOTO E
    X <- X - 1
    IF X = 0 GOTO one
    X <- X - 1
    IF X = 0 GOTO two
    X <- X - 1
    GOTO A
[two] Y <- Y + 1
[one] Y <- Y + 1
END

# X / 3.
FUNCTION untag
[A] IF X = 0 GOTO E
    X <- X - 1
    IF X = 0 GOTO E
    X <- X - 1
    IF X = 0 GOTO E
    X <- X - 1
    Y <- Y + 1
    GOTO A
END

FUNCTION cons
    join(X1, X2)
    Y <- number_code(X2) + 2
END

FUNCTION car
    rest <- untag(X)
    split(Y, rest)
END

FUNCTION cdr
    Y <- untag(X)
    split(first, Y)
END

# T has the code 58, and F has 16.
FUNCTION truth_to_number
    IF X = 16 GOTO E
    IF X = 58 GOTO A
    Y <- X
    GOTO E
[A] Y <- 3
END

# ---- Spelling. The name enum[i] followed by character c (A is 0, 9 is 35) is enum[36i + 26 + c] ----

# X2 codes a name or a number, whose characters are read from the right.
FUNCTION concat
    unread <- untag(X2)
    scale <- 1
    IF tag(X2) GOTO name
[digit]
    back <- back + scale * (52 + unread mod 10)
    scale <- scale * 36
    unread <- unread / 10
    IF unread != 0 GOTO digit
    GOTO done
[name]
    scale <- first_place(unread)
    back <- unread + 26 * scale
    scale <- scale * 36
[done]
    Y <- name_code(untag(X1) * scale + back)
END

# 36^(n - 1), where the name enum[X] has n characters.
FUNCTION first_place
    Y <- 1
[A] IF X < 26 GOTO E
    X <- (X -. 26) / 36
    Y <- Y * 36
    GOTO A
END

# NIL has the code 54328.
FUNCTION explode
    Y <- 54328
    unread <- untag(X)
[A] IF unread < 26 GOTO D
    unread <- unread -. 26
    character <- unread mod 36
    unread <- unread / 36
    IF character < 26 GOTO B
    character <- number_code(character -. 26)
    GOTO C
[B] character <- name_code(character)
[C] Y <- cons(character, Y)
    GOTO A
[D] Y <- cons(name_code(unread), Y)
END
