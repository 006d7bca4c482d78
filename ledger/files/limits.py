"""How large a file may be. Each limit is far above real use, and is checked before the costly work."""

MB = 2**20

TOML_BYTES = 2 * MB  # a project or mapping file
TEXT_BYTES = 16 * MB  # a file of river flows
DATA_BYTES = 512 * MB  # a CSV or XML export
WORKBOOK_BYTES = 256 * MB  # a workbook, unpacked
WORKBOOK_CELLS = 20_000_000  # the rectangle around one sheet's cells
EMPTY_CELLS = 2_000_000  # a larger rectangle must be a tenth full
COLUMNS = 1_000
XML_DEPTH = 64
DIGITS = 40  # in one number
