"""The compile cache: never stale, safe when damaged, and optional.

Numba's own cache misses a change in a callee's file, and loads machine code without checking it. Here each compiled
kernel is one file that starts with its own checksum, in a folder named by a hash of the sources.
"""

import hashlib
import inspect
import os
import pickle
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any
from uuid import uuid4

import llvmlite
import numba
from numba.core import caching, compiler, config, serialize
from platformdirs import user_cache_path

from scheduler.solvers.machine import MEGABYTE, require

_PACKAGE = Path(__file__).parents[2]
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_BYTES_TO_LOAD, _BYTES_TO_COMPILE = 32 * MEGABYTE, 128 * MEGABYTE


class KernelCache(caching.NullCache):
    """Takes the place of a Numba dispatcher's cache. Whatever cannot be read or written is simply compiled."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name, self._folder = function.__name__, _folder()
        self._source = Path(inspect.getfile(function)).read_bytes()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        require(_BYTES_TO_LOAD, "load the scheduler")
        target_context.refresh()
        if payload := self._read(sig, target_context.codegen()):
            return compiler.CompileResult._rebuild(target_context, *pickle.loads(payload))
        require(_BYTES_TO_COMPILE, "compile the scheduler")
        return None

    def _read(self, signature: Any, codegen: Any) -> bytes | None:
        if self._folder is None:
            return None
        path = self._folder / self._file_name(signature, codegen)
        try:
            content = path.read_bytes()
        except OSError:
            return None
        checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        return payload if checksum == _checksum(path, payload) else None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if self._folder is None or cres.library.has_dynamic_globals:  # such code holds this process's addresses
            return
        path, payload = self._folder / self._file_name(sig, cres.codegen), serialize.dumps(cres._reduce())
        draft = path.with_suffix(f".{uuid4().hex}.tmp")
        with suppress(OSError):
            try:
                draft.write_bytes(_checksum(path, payload) + payload)
                draft.replace(path)  # atomic: another process sees the whole of the old file or of the new
            finally:
                draft.unlink(missing_ok=True)

    def _file_name(self, signature: Any, codegen: Any) -> str:
        """Differs with everything but the sources that changes the machine code: types, processor and compiler."""
        versions = (numba.__version__, llvmlite.__version__, sys.version)
        facts = (self._source, str(signature), codegen.magic_tuple(), versions, vars(config)["BOUNDSCHECK"])
        return f"{self._name}-{hashlib.sha256(repr(facts).encode()).hexdigest()[:16]}.kernel"


def is_empty() -> bool:
    """Whether there is a cache to write to, with no kernel in it yet."""
    folder = _folder()
    return folder is not None and not any(folder.glob("*.kernel"))


def sources() -> list[Path]:
    """Every file that a kernel can take code or constants from: the solvers import only themselves and the model."""
    return sorted(path for name in ("model", "solvers") for path in (_PACKAGE / name).rglob("*.py") if path.is_file())


def _checksum(path: Path, payload: bytes) -> bytes:
    """It covers the name too, so that one kernel's file cannot pass for another's."""
    return hashlib.sha256(f"{path.parent.name}/{path.name}".encode() + payload).digest()


@cache
def _folder() -> Path | None:
    """The first place that can be written to, or None: the kernels are then compiled in every process."""
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources()))
    for root in (os.environ.get("BLOCKOUT_CACHE_DIR"), user_cache_path("blockout", appauthor=False)):
        if root:
            folder = Path(root) / f"kernels-{digest.hexdigest()[:16]}"
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    return None
