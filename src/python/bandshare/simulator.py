"""A `bandshare serve` process, and calls to it as docs/protocol.md describes them."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import weakref
from typing import IO, Any, cast

from bandshare_policy.wire import encode

from .errors import InputError, SimulatorError
from .locate import simulator_command


def _stop(process: subprocess.Popen[bytes], owner: int) -> None:
    # A forked worker holds a copy of this object, but the process is not its to end.
    if os.getpid() != owner:
        return
    # It has nothing to save, and would not see its input end while a forked worker holds a copy of the pipe.
    process.kill()
    process.wait()
    for pipe in (process.stdin, process.stdout):
        with contextlib.suppress(OSError):
            cast(IO[bytes], pipe).close()


class Simulator:
    """The process ends on `close`, when this object is collected, or when Python ends in any way."""

    def __init__(self) -> None:
        # A session of its own keeps Ctrl-C from ending it, so an environment outlives an interrupted notebook cell.
        self._process = subprocess.Popen(
            simulator_command(), stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        self._input = cast(IO[bytes], self._process.stdin)
        self._output = cast(IO[bytes], self._process.stdout)
        self._owner = os.getpid()
        self._calls = 0
        self._finalizer = weakref.finalize(self, _stop, self._process, self._owner)

    def call(self, name: str, **arguments: Any) -> dict[str, Any]:
        if not self._finalizer.alive:
            raise SimulatorError("This environment is closed. Make a new one.")
        if os.getpid() != self._owner:
            raise SimulatorError("This environment belongs to another process. Make each one in its own worker.")
        self._calls += 1
        try:
            line = encode({"call": name, "id": self._calls, **arguments})
        except (TypeError, ValueError) as error:
            raise InputError(f"{name}: {error}.") from None
        # If the process has ended, the read below says so.
        with contextlib.suppress(OSError):
            self._input.write(line)
            self._input.flush()
        reply = self._reply()
        if "error" in reply:
            raise InputError(reply["error"])
        return reply

    def _reply(self) -> dict[str, Any]:
        for line in self._output:
            # Anything else is the reply, or the rest of the reply, to a call that was interrupted.
            if line.startswith(b'{"id":%d,' % self._calls):
                return cast("dict[str, Any]", json.loads(line))
        raise SimulatorError(
            f"The simulator ended with code {self._process.wait()}; its message, if any, is on standard error. "
            "It needs Node.js 20.19 or a later 20, or 22.12 or later, and a build of the same release as this package."
        )

    def close(self) -> None:
        self._finalizer()
