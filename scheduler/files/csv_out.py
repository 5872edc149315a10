"""Tables as CSV files that Excel opens as they are meant."""

import io
import re
import zipfile
from collections.abc import Iterable, Sequence
from decimal import Decimal

from scheduler.files.names import safe_file_name
from scheduler.files.tables import Datum, ExportTable

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def csv_bytes(table: ExportTable) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel assumes a code page."""
    rows: list[Sequence[Datum]] = [table.headings, *table.rows]
    return "".join(",".join(map(_field, row)) + "\r\n" for row in rows).encode("utf-8-sig")


def csv_name(stem: str, table: ExportTable) -> str:
    return f"{stem}-{safe_file_name(table.title.lower(), 'csv')}"


def csv_archive(stem: str, tables: Iterable[ExportTable]) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for table in tables:
            archive.writestr(csv_name(stem, table), csv_bytes(table))
    return file.getvalue()


def _field(value: Datum) -> str:
    if isinstance(value, str):  # always quoted, so that a semicolon in a name starts no cell in any locale
        guarded = f"'{value}" if value.startswith(_FORMULA_STARTS) else value
        return '"' + guarded.replace('"', '""') + '"'
    if isinstance(value, float):
        figure = f"{Decimal(repr(value)):f}".removesuffix(".0")
        return f"{figure}0" if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", figure) else figure  # 1.125 could be read as 1125
    return "" if value is None else str(value)
