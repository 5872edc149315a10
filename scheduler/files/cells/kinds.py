"""What kind of file some bytes are. The content decides, since names are often wrong."""

import re
from enum import Enum, auto

from scheduler.files.cells.allowance import for_settings, refusing_damage
from scheduler.files.cells.compound import SIGNATURE, CompoundFile
from scheduler.files.cells.decoding import opening_text
from scheduler.model.errors import CaseError, Problem


class Kind(Enum):
    TEXT = auto()
    XLSX = auto()
    XLSB = auto()
    XLS = auto()
    OPEN_DOCUMENT = auto()
    XML_2003 = auto()
    WEB_PAGE = auto()
    WEB_ARCHIVE = auto()


LOCKED = "this workbook has a password. Open it, and save a copy without one."
_SAVE_AS = "Open it in Excel, and save it as a workbook (.xlsx)."
_COPY = "Copy its table into a workbook, or paste the cells."
_PACKED = "this is an archive of files. Unpack it, and choose the one that holds the table."
_DOCUMENT = f"this is a document or a presentation, not a spreadsheet. {_COPY}"
_REFUSED = {
    rb"\s*%PDF-?": "this is a PDF file, which cannot be read back. Choose the workbook that it was made from.",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*": "this is a picture. Choose the workbook that it shows.",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ": _PACKED,
    rb"\{\\rtf": _DOCUMENT,
    rb"SQLite format 3\0|\0\x01\0\0Standard ": "this is a database. Export the table as CSV or as a workbook (.xlsx).",
    rb"ID;P[^\n]*\n[A-Z];|TABLE\r?\n0,1\r?\n": f"this is a SYLK or DIF file. {_SAVE_AS}",
}
_BARE_XLS = re.compile(rb"\x09[\x00\x02\x04\x08][\x04-\x14]\x00..[\x05\x10]\x00", re.DOTALL)
_MAIL_HEADINGS = re.compile(r"(?:[\w-]+:[^\n]*\n(?:[ \t][^\n]*\n)*)*?content-type:\s*(?:multipart/|text/html)", re.I)


def is_workbook(data: bytes, file_name: str) -> bool:
    """False means plain text. Raises CaseError for a kind that cannot be read."""
    return kind_of(data, file_name) is not Kind.TEXT


def kind_of(data: bytes, file_name: str) -> Kind:
    """Raises CaseError for a kind that cannot be read."""
    with refusing_damage(file_name):
        found = _kind_or_refusal(data)
    if isinstance(found, str):
        raise CaseError([Problem(file_name, found)])
    return found


def _kind_or_refusal(data: bytes) -> Kind | str:
    if data.startswith(b"PK\x03\x04"):
        return _zipped(data)
    if data.startswith(SIGNATURE):
        return _compound(data)
    if _BARE_XLS.match(data):
        return Kind.XLS
    refusals = (message for signature, message in _REFUSED.items() if re.match(signature, data[:200]))
    return next(refusals, None) or _textual(opening_text(data))


def _zipped(data: bytes) -> Kind | str:
    from scheduler.files.cells.archive import Archive

    archive = Archive(data)
    if main := archive.main_part(for_settings()):
        return _DOCUMENT if main.startswith(("word/", "ppt/")) else Kind.XLSB if main.endswith(".bin") else Kind.XLSX
    if "meta-inf/manifest.xml" in archive:
        manifest = next(archive.chunks("meta-inf/manifest.xml"), b"")
        if b"encryption-data" in manifest:
            return LOCKED
        if re.search(rb'full-path="/"[^>]*opendocument\.(?:text|presentation)', manifest):
            return _DOCUMENT
    if "content.xml" in archive:
        return Kind.OPEN_DOCUMENT
    if "index/document.iwa" in archive:
        return "this is an Apple Numbers file. In Numbers, export it to Excel."
    if "[content_types].xml" in archive:
        raise ValueError("The workbook's main part is missing.")
    return _PACKED


def _compound(data: bytes) -> Kind | str:
    streams = CompoundFile(data).streams
    if "encryptedpackage" in streams:
        return LOCKED
    if "workbook" in streams or "book" in streams:
        return Kind.XLS
    if "__properties_version1.0" in streams:
        return "this is an e-mail. Save its attachment, and choose that."
    return _DOCUMENT


def _textual(start: str) -> Kind | str:
    if _MAIL_HEADINGS.match(start):
        return Kind.WEB_ARCHIVE
    tags = [tag.lower() for tag in re.findall(r"<(?:\w+:)?(!doctype html|[a-z][\w-]*)(?=[\s>/])", start, re.I)]
    if start.startswith("<") and tags:
        if tags[0] == "workbook":
            return Kind.XML_2003
        if tags[0] == "document" and "opendocument" in start:
            return Kind.OPEN_DOCUMENT
        if {"!doctype html", "html", "head", "meta", "style", "body"} & set(tags):
            return Kind.WEB_PAGE
    if "table" in tags and {"tr", "col"} & set(tags):
        return Kind.WEB_PAGE
    if start.startswith("<?xml"):
        return f"this is XML, but not a spreadsheet. {_SAVE_AS}"
    return Kind.TEXT
