"""The pipes to the simulator, kept from the policy's own input and output, and the end of this process with them."""

from __future__ import annotations

import contextlib
import json
import os
import queue
import select
import signal
import sys
import threading
import time
from collections.abc import Callable, Mapping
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
        self._lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        # Linux can wait for the end of the input without reading it, which saves each call a change of threads.
        direct = hasattr(select, "POLLRDHUP")
        self._next_line: Callable[[], bytes] = self._input.readline if direct else self._lines.get
        self._asking = threading.Lock()
        # Ctrl-C reaches the simulator too, and needs no traceback from here.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        _die_with_parent()
        wait_for_end = self._wait_for_hangup if direct else self._queue_lines
        threading.Thread(target=self._watch, args=[wait_for_end], daemon=True).start()

    def _wait_for_hangup(self) -> None:
        poller = select.poll()
        poller.register(self._input, select.POLLRDHUP)
        poller.poll()

    def _queue_lines(self) -> None:
        for line in self._input:
            self._lines.put(line)

    def _watch(self, wait_for_end: Callable[[], None]) -> None:
        """Runs in a thread of its own, so as to see the input end while the policy hangs."""
        with contextlib.suppress(OSError):
            wait_for_end()
        place = where_running()
        if place:
            self.send({"stoppedAt": place})
        else:
            self._lines.put(b"")
            time.sleep(EXIT_SECONDS)
        os._exit(1)

    def receive(self) -> dict[str, Any] | None:
        try:
            line = self._next_line()
        except OSError:
            return None
        return dict(json.loads(line)) if line else None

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
