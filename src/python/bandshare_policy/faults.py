"""Says what went wrong in a policy, and on which of the user's lines."""

from __future__ import annotations

import os
import sys
import threading
import traceback
from collections.abc import Sequence

from .places import is_host, is_users


class PolicyError(ValueError):
    """A policy broke the interface. The message needs no traceback."""


def _place(frames: Sequence[traceback.FrameSummary]) -> str | None:
    """The innermost line of the user's, or else of a package."""
    chosen = [frame for frame in frames if is_users(frame.filename)] or [
        frame for frame in frames if "-packages" in frame.filename
    ]
    return f"{os.path.basename(chosen[-1].filename)}:{chosen[-1].lineno}" if chosen else None


def where_running() -> str | None:
    """Where the main thread is, if it is in the policy."""
    frame = sys._current_frames().get(threading.main_thread().ident or 0)
    return _place(traceback.extract_stack(frame)) if frame else None


def report(error: BaseException) -> str:
    """Returns one line for the simulator's message, and prints the policy's part of the traceback."""
    described = traceback.TracebackException.from_exception(error)
    described.stack[:] = [frame for frame in described.stack if not is_host(frame.filename)]
    place = _place(described.stack)
    text = f"{type(error).__name__}: {error}" if str(error) else type(error).__name__
    if isinstance(error, SystemExit):
        text = f"it called exit({error.code!r})"
    elif isinstance(error, PolicyError) or not (place or isinstance(error, SyntaxError)):
        text = str(error)
    else:
        sys.stderr.write("".join(described.format()))
    if isinstance(error, SyntaxError):
        text = f"{type(error).__name__}: {error.msg}"
        place = f"{os.path.basename(error.filename or '')}:{error.lineno}"
    line = " ".join(text.split())[:500] + (f" ({place})" if place else "")
    if isinstance(error, ModuleNotFoundError):
        return f"{line}. Install it for {sys.executable}, or set BANDSHARE_PYTHON to an interpreter that has it"
    return line
