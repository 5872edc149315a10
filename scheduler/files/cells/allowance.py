"""How much work a file may cause, so that no small one can hang the reader or fill the memory.

Work is counted in steps. A step is an XML tag or a binary record, and a cell of a workbook takes about four.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from scheduler.files import limits
from scheduler.files.cells.sheet import Sheet
from scheduler.model.errors import CaseError, Problem

CELL_STEPS = 4
SHEET_STEPS = CELL_STEPS * limits.MAX_CELLS
CELLS = f"{limits.MAX_CELLS:,} cells"
UNPACKED = f"{limits.MAX_UNPACKED_BYTES // 2**20} MB when unpacked"


class OverLimitError(Exception):
    """Its text names the limit."""


class Allowance:
    def __init__(self, steps: int = SHEET_STEPS, limit: str = CELLS) -> None:
        self.left, self._limit = steps, limit

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise OverLimitError(self._limit)


def for_settings() -> Allowance:
    """For all that a workbook holds besides its sheets and their texts."""
    return Allowance(SHEET_STEPS // 3, "styles and names")


def for_texts() -> Allowance:
    """For the texts that a workbook's sheets share. Those of a large sheet may come before those that are wanted."""
    return Allowance(2 * SHEET_STEPS, f"{2 * limits.MAX_CELLS:,} different texts in a workbook")


@contextmanager
def refusing_damage(file_name: str) -> Iterator[None]:
    """Whatever goes wrong within becomes a CaseError."""
    try:
        yield
    except (CaseError, MemoryError):
        raise
    except OverLimitError as error:
        raise Sheet(file_name).too_large(str(error)) from None
    except Exception as error:  # zipfile, zlib, expat, struct and xlrd raise a dozen kinds between them
        message = "the file is damaged, or is not a spreadsheet. Open it and save it again as .xlsx."
        raise CaseError([Problem(file_name, message)]) from error
