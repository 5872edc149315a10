"""File names made from users' text, and the other way round."""

import re
import unicodedata
from pathlib import PurePath

from scheduler.model.limits import MAX_TITLE_LENGTH
from scheduler.model.validation import is_text

_LONGEST_STEM_BYTES = 120  # file systems allow 255, and callers add a table's name
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)  # names that Windows reserves


def safe_file_name(text: str, extension: str) -> str:
    """A name that every system accepts and no shell interprets. Letters and digits of any script are kept."""
    return f"{safe_stem(text)}.{extension.lstrip('.')}"


def safe_stem(text: str) -> str:
    """`safe_file_name` without an extension."""
    kept = (c if unicodedata.category(c)[0] in "LMN" or c == "_" else "-" for c in unicodedata.normalize("NFC", text))
    stem = re.sub("-+", "-", "".join(kept)).strip("-")
    stem = stem.encode()[:_LONGEST_STEM_BYTES].decode(errors="ignore").rstrip("-") or "case"
    return f"{stem}-case" if _DEVICE.fullmatch(stem) else stem


def title_from(file_name: str) -> str:
    """The name of a case whose file gives none."""
    return "".join(filter(is_text, PurePath(file_name).stem))[:MAX_TITLE_LENGTH].strip() or "Untitled"
