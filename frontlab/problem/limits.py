"""How large a problem file may be. A file from a stranger is refused before it costs much."""

MAX_FILE_BYTES = 500_000
MAX_VARIABLES = 10_000
MAX_OBJECTIVES = 100
MAX_CONSTRAINTS = 20_000
#: Brackets, signs and powers inside each other, in one formula.
MAX_NESTING = 50
#: The same, through all the definitions that a formula uses.
MAX_DEPTH = 150
#: Symbols read, plus terms and operations after loops and functions are written out.
MAX_STEPS = 100_000
#: Entries of one vector or matrix.
MAX_ENTRIES = 250_000
#: Entries computed in one evaluation.
MAX_WORK = 5_000_000
