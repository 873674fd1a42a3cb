"""How much one file may hold. Each limit lies well above real use."""

MIB = 1 << 20

FILE_BYTES = 4096 * MIB
"""Of an alignment, on disk and again once unpacked."""
WHOLE_FILE_BYTES = 512 * MIB
"""The same for a structure, a table or a file of scores, which are held in memory whole."""
PACKING_RATIO = 500
"""Of unpacked to packed bytes, past the first `ANY_RATIO_BYTES`."""
ANY_RATIO_BYTES = 256 * MIB
LINE_BYTES = 16 * MIB
ROWS = 5_000_000
ROW_LETTERS = 1_000_000
"""Of one row as it is written, inserts included."""
COLUMNS = 100_000
"""Once inserts are dropped."""
CELLS = 1_000_000_000
"""Rows times columns, once inserts are dropped."""
