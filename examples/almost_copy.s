# Y = X, but for one input: the loop tests X only after its first round.
#
#   murec compare examples/copy.s --against examples/almost_copy.s

[A] X <- X - 1
    Y <- Y + 1
    IF X != 0 GOTO A
