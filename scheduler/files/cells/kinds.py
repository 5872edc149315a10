"""What kind of file some bytes are. The content decides, since names are often wrong."""

from scheduler.model.errors import CaseError, Problem

_SAVE_AS = "In Excel, save it as a workbook (.xlsx)"
_REFUSED = {
    b"\xd0\xcf\x11\xe0": f"this is an old .xls workbook, or one with a password. {_SAVE_AS} without a password.",
    b"%PDF": "this is a PDF file, which cannot be read back. Choose the workbook that it was made from.",
}


def is_workbook(data: bytes, file_name: str) -> bool:
    """False means text. Raises CaseError for the other kinds that planners have to hand."""
    for signature, message in _REFUSED.items():
        if data.startswith(signature):
            raise CaseError([Problem(file_name, message)])
    if data.startswith(b"PK") and b"opendocument.spreadsheet" in data[:200]:
        raise CaseError([Problem(file_name, "this is an OpenDocument spreadsheet. Save it as a workbook (.xlsx).")])
    if data[:200].lstrip(b"\xef\xbb\xbf \r\n").lower().startswith((b"<?xml", b"<html", b"<!doctype", b"<table")):
        raise CaseError([Problem(file_name, f"this is a web page or XML, whatever its name says. {_SAVE_AS}.")])
    return data.startswith(b"PK\x03\x04")
