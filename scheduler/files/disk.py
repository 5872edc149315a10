"""Reading a file within the size limit, and replacing one without ever leaving half of it."""

import os
from os import PathLike
from pathlib import Path

from scheduler.model import limits
from scheduler.model.errors import CaseError, Problem


def read_bytes(path: str | PathLike[str]) -> bytes:
    """A file's bytes, or one more than the limit allows, for `check_size` to refuse. Raises CaseError."""
    try:
        with open(path, "rb") as file:
            return file.read(limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise CaseError([Problem(str(path), f"cannot be read ({error.strerror}). Check the path.")]) from None


def check_size(data: bytes, file_name: str) -> None:
    if len(data) > limits.MAX_FILE_BYTES:
        limit = limits.MAX_FILE_BYTES // 2**20
        raise CaseError([Problem(file_name, f"the file is over the limit of {limit} MB. Keep only the plan's data.")])
    if not data.strip():
        raise CaseError([Problem(file_name, "the file is empty. Save it again, or choose another.")])


def write_bytes(path: str | PathLike[str], data: bytes) -> None:
    """Write beside the target and then rename, so that a full disk spares the earlier file. Raises OSError."""
    target = Path(os.path.realpath(path))
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        target.write_bytes(data)  # a pipe takes the bytes; a folder or a read-only file gives its own error
        return
    draft = target.with_name(f".blockout-{os.urandom(6).hex()}.tmp")
    try:
        draft.write_bytes(data)
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)
