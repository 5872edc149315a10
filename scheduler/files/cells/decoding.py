"""Bytes to text, in the one place that does it."""

import codecs
import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress

from scheduler.model.errors import CaseError, Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (*(f"cp{page}" for page in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 949, 950)), "gbk")
_OLDER_PAGES = ("cp850", "cp866", "mac_roman", "euc_jp")  # taken only on the evidence of names or headings
_EAST_ASIAN_DATE = re.compile(r"\d ?[月월] ?\d\d? ?[日일]|\d ?[年년] ?\d\d? ?[月월]")
_WIDER = {"shift_jis": "cp932", "gb2312": "gbk", "euc_kr": "cp949", "big5": "cp950", "iso8859-1": "cp1252"}
_SAMPLE_BYTES, _SAMPLE_HEADINGS = 200_000, 40
_FENCE = re.compile(r"\A\s*```\w*[ \t]*(?=\n)")


def decode_unicode(data: bytes, file_name: str) -> str:
    """Text in UTF-8, UTF-16 or UTF-32. Raises CaseError for a code page, which could only be guessed."""
    try:
        return _tidy(data.decode(_marked(data) or "utf-8"))
    except UnicodeDecodeError as error:
        if _marked(data):
            raise _damaged(file_name) from None
        line = data.count(b"\n", 0, error.start) + 1
        message = f"byte 0x{data[error.start]:02X} is not UTF-8 text. Save the file again with the encoding UTF-8."
        raise CaseError([Problem(f"{file_name}, line {line}", message)]) from None


def decode_table(
    data: bytes, file_name: str, names: Sequence[str], is_heading: Callable[[str], bool] = lambda word: False
) -> str:
    """Text in any usual encoding. The code page is the one in which `names` appear, or else headings or dates.

    A wrong guess can make a stream unknown, or garble an upliftment's name, but it never changes a figure.
    """
    try:
        text = _tidy(data.decode(_marked(data) or "utf-8"))
    except UnicodeDecodeError:
        if _marked(data):
            raise _damaged(file_name) from None
        text = _tidy(_decode(data, _code_page(data, file_name, names, is_heading)))
    if text.count("\0") > len(text) // 20:
        raise _damaged(file_name)
    return text


def as_declared(data: bytes, declared: str | None) -> bytes:
    """Text that names its code page, in UTF-8. Exports often name the wrong one, so Unicode is left as it is."""
    if declared and not is_unicode(data):
        with suppress(LookupError, ValueError):
            page = codecs.lookup(declared.lower().removeprefix("x-").replace("windows-31j", "cp932")).name
            if not page.startswith(("utf", "punycode", "idna", "unicode", "raw")):
                return data.decode(_WIDER.get(page, page)).encode()
    return data


def opening_text(data: bytes) -> str:
    """Enough of the start to tell the kind of file by."""
    return data[:8192].decode(_marked(data) or "utf-8", errors="replace").lstrip("\ufeff \t\r\n")


def is_unicode(data: bytes) -> bool:
    """Whether text has no code page to be guessed."""
    return bool(_marked(data)) or data.decode(errors="ignore").encode() == data


def _marked(data: bytes) -> str | None:
    """The wide encoding that a byte-order mark, or the zero in every other byte, gives away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _code_page(data: bytes, file_name: str, names: Sequence[str], is_heading: Callable[[str], bool]) -> str:
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    wanted = {_folded(name) for name in names if not name.isascii()}
    found = {}
    pages = ("utf-8", *_CODE_PAGES, *_OLDER_PAGES)
    for page in pages if wanted else ():
        text = _folded(_decode(sample, page))
        found[page] = {name for name in wanted if name in text}
    if any(found.values()):
        best = max(found, key=lambda page: sum(map(len, found[page])))
        if any(len(seen) == len(found[best]) and seen != found[best] for seen in found.values()):
            message = "its names read differently in different code pages. Save it as CSV UTF-8."
            raise CaseError([Problem(file_name, message)])
        return best
    signs = {page: _signs(_decode(sample[:4000], page), is_heading) for page in pages}
    if any(signs.values()):
        return max(signs, key=signs.__getitem__)
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x83][\x40-\xfc]){2}", sample):  # the odd accent or no-break space
        return "utf-8"
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=list(_CODE_PAGES)).best()
    return guess.encoding if guess else "cp1252"


def _signs(text: str, is_heading: Callable[[str], bool]) -> int:
    """How many headings and dates come out right. Only those with letters beyond ASCII say anything."""
    cells = [cell for cell in re.split(r'[\t\n;,|"<>]|  ', text) if not cell.isascii() and "\ufffd" not in cell]
    # A heading that is known without those letters is known in every code page.
    known = (is_heading(cell) and not is_heading(re.sub(r"[^ -~]", "", cell)) for cell in cells[:_SAMPLE_HEADINGS])
    return sum(known) + len(_EAST_ASIAN_DATE.findall(text))


def _decode(data: bytes, page: str) -> str:
    """Stray bytes in UTF-8 are read as Western European, which is how files come to hold both."""
    if page != "utf-8":
        return data.decode(page, errors="replace")
    western = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
    return data.decode(errors="surrogateescape").translate(western)


def _folded(text: str) -> str:
    return unicodedata.normalize("NFC", text).casefold()


def _tidy(text: str) -> str:
    """One kind of line end, and no byte-order mark, DOS end mark or Markdown code fence."""
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    text, fenced = _FENCE.subn("", text)
    return text.rstrip().removesuffix("```") if fenced else text


def _damaged(file_name: str) -> CaseError:
    return CaseError([Problem(file_name, "the file is damaged, or is not text. Save it again as UTF-8 text.")])
