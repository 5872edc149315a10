"""Exit statuses, and the one line that says what went wrong and what to do."""

import errno
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from scheduler.cli.console import tell
from scheduler.model.errors import CaseError
from scheduler.solvers.watch import MethodError

DONE, NO_SCHEDULE, BAD_INPUT, FAULT, INTERRUPTED = 0, 1, 2, 3, 130
BROKEN = NO_SCHEDULE  # a plan that was checked breaks a rule

# A thread that cannot start, or a library that cannot be loaded, says that memory ran out only in words.
_NO_MEMORY = (
    "can't start new thread",
    "can't allocate lock",
    "cannot allocate memory",
    "failed to map segment",
    "cannot map zero-fill pages",
    "paging file is too small",
    "out of memory",
    "bad_alloc",
)
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class Outcome:
    """A command's exit status so far: the gravest of its steps'."""

    def __init__(self, *, tracebacks: bool = False) -> None:
        self.status, self._tracebacks = DONE, tracebacks
        self.last_error = ""

    def worsen(self, status: int) -> None:
        self.status = max(self.status, status)

    def fail(self, status: int, message: str) -> None:
        self.worsen(status)
        self.last_error = message
        tell(message)

    @contextmanager
    def step(self, subject: object = None) -> Iterator[None]:
        """If the step fails, say why and carry on after it. `subject` is the case or file that it is about."""
        try:
            yield
        except BrokenPipeError:
            raise
        except Exception as error:
            traceback.clear_frames(error.__traceback__)  # frees what the step held, in case memory is short
            if self._tracebacks:
                tell("".join(traceback.format_exception(error)).rstrip())
            status, message = _diagnose(error)
            self.fail(status, f"{subject}: {message}" if subject else message)


def is_disk_full(error: BaseException) -> bool:
    return isinstance(error, OSError) and error.errno in _NO_ROOM


def _diagnose(error: Exception) -> tuple[int, str]:
    if not isinstance(error, CaseError) and any(map(_is_out_of_memory, _causes(error))):
        return FAULT, "There is not enough memory. Close other programs or raise the memory limit, and try again."
    if isinstance(error, CaseError | MethodError):
        return BAD_INPUT, str(error)
    if isinstance(error, OSError) and is_disk_full(error):
        return FAULT, f"{error.filename or 'A file'} cannot be written ({error.strerror}). Free some disk space."
    found = " ".join(f"{type(error).__name__}: {error}".split())[:200]
    return FAULT, f"Blockout failed ({found}). Run it again with --traceback, and send what it prints as a bug report."


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    """An error and those that led to it: libraries report a failed import in their own words."""
    seen = []
    while error is not None and error not in seen:
        seen.append(error)
        yield error
        error = error.__cause__ or error.__context__


def _is_out_of_memory(error: BaseException) -> bool:
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return True
    from_system = type(error) in (ImportError, OSError, RuntimeError)
    return from_system and any(words in str(error).lower() for words in _NO_MEMORY)
