"""How much of a file the readers take on. The limits of a case itself are in `model.limits`."""

MAX_NESTING = 16  # JSON; a case has 5 levels
MAX_JSON_VALUES = 500_000
MAX_SHEET_ROWS = 20_000  # rows that hold anything; a table keeps `model.limits.MAX_ROWS` of them at most
MAX_LINES = 200_000  # of a text file, empty ones included
MAX_COLUMNS = 400  # room for a year of days across the top
MAX_CELLS = 300_000  # in one sheet or text file
MAX_CHARACTERS = 12_000_000  # in one sheet, where many cells can share one long text
MAX_SHEETS = 100
MAX_UNPACKED_BYTES = 100 * 1024 * 1024  # of one part of a workbook
MAX_PROBLEMS = 200
FIRST_ROWS = 60  # that are kept of a sheet that is over a limit
