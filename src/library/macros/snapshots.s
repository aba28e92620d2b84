# Godel numbers, Phi, STP and SNAP, over the arithmetic of either macro set.
#
# The expander builds the first state [0, x1, 0, x2, ...] with `with_element`, so one function serves every arity.

# The sequence X1 with X3 as its element number X2, which was 0.
FUNCTION with_element
    Y <- X1 * nthprime(X2) ^ X3
END

# Takes the snapshot (line, state) to its successor. `program` is the sequence of `last` instructions.
MACRO execute(program, last, line, state)
    statement <- r(at(program, line))
    factor <- nthprime(r(statement) + 1)
    kind <- l(statement)
    line <- line + 1
    IF kind = 0 GOTO E
    IF kind = 1 GOTO increment
    IF not (factor | state) GOTO E
    IF kind = 2 GOTO decrement
    line <- 0
[search]
    line <- line + 1
    IF line > last GOTO E
    IF l(at(program, line)) + 2 = kind GOTO E
    GOTO search
[decrement]
    state <- state / factor
    GOTO E
[increment]
    state <- state * factor
END

# Runs program number `number` from `state` for at most `steps` steps.
MACRO advance(state, number, steps, last, line)
    program <- number + 1
    last <- Lt(program)
    line <- 1
[A] IF steps = 0 GOTO E
    IF line > last GOTO E
    execute(program, last, line, state)
    steps <- steps - 1
    GOTO A
END

FUNCTION Phi
    program <- X2 + 1
    last <- Lt(program)
    line <- 1
[A] IF line > last GOTO B
    execute(program, last, line, X1)
    GOTO A
[B] Y <- at(X1, 1)
END

FUNCTION STP
    advance(X1, X2, X3, last, line)
    Y <- line > last
END

FUNCTION SNAP
    advance(X1, X2, X3, last, line)
    Y <- pair(line, X1)
END
