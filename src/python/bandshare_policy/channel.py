"""The pipes to the simulator, kept from the policy's own input and output, and the end of this process with them."""

from __future__ import annotations

import contextlib
import json
import os
import queue
import signal
import sys
import threading
import time
from collections.abc import Mapping
from typing import Any

from .faults import PolicyError, where_running
from .wire import encode

# Once the input has ended, for exit handlers to run. A policy's stray thread must not keep the process alive.
EXIT_SECONDS = 1.5
PR_SET_PDEATHSIG = 1


def _die_with_parent() -> None:
    """Linux can end even a process that is stuck in native code, where no other Python thread gets to run."""
    if sys.platform == "linux":
        with contextlib.suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, int(signal.SIGKILL))


class Channel:
    def __init__(self) -> None:
        self._input = os.fdopen(os.dup(0), "rb")
        self._output = os.fdopen(os.dup(1), "wb")
        # By descriptor, so that the prints of native code and of child processes go to standard error too.
        os.dup2(2, 1)
        with open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), 0)
        self._lines: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._asking = threading.Lock()
        # Ctrl-C reaches the simulator too, and needs no traceback from here.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        _die_with_parent()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        """Reads in a thread of its own, so as to see the input end while the policy hangs."""
        with contextlib.suppress(OSError):
            for line in self._input:
                self._lines.put(line)
        place = where_running()
        if place:
            self.send({"stoppedAt": place})
        else:
            self._lines.put(None)
            time.sleep(EXIT_SECONDS)
        os._exit(1)

    def receive(self) -> dict[str, Any] | None:
        line = self._lines.get()
        return None if line is None else dict(json.loads(line))

    def send(self, message: Mapping[str, Any]) -> None:
        line = encode(message)
        try:
            self._output.write(line)
            self._output.flush()
        except OSError:
            os._exit(1)

    def ask(self, question: str, **values: Any) -> Any:
        with self._asking:
            self.send({"ask": question, **values})
            reply = self.receive() or {"error": "the run is over"}
        if "error" in reply:
            raise PolicyError(reply["error"])
        return reply["answer"]
