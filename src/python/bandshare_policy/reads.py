"""Notes all that a policy reads, so that a sweep reuses its result only while none of that has changed."""

from __future__ import annotations

import functools
import importlib.machinery
import importlib.util
import os
import stat
import sys
from collections.abc import Callable, Sequence
from typing import Any

from .places import is_host, is_installed, is_standard

_STARTS = ("subprocess.Popen", "os.system", "os.exec", "os.spawn", "os.posix_spawn", "os.fork", "os.startfile")
_UNKNOWABLE_EVENTS = {
    **dict.fromkeys(_STARTS, "starts another process"),
    **dict.fromkeys(("socket.connect", "socket.sendto", "socket.bind"), "uses a socket"),
    "sqlite3.connect": "opens a database",
}
# These reach files without an audit event.
_UNKNOWABLE_MODULES = ("multiprocessing.popen_spawn_posix", "multiprocessing.popen_spawn_win32", "_dbm", "_gdbm")
# Native code opens files unseen, but NumPy's leaves that to Python.
_TRUSTED_NATIVE_PACKAGES = ("numpy",)

_stat = os.stat


def _mode(path: str) -> int | None:
    try:
        return _stat(path).st_mode
    except (OSError, ValueError):
        return None


def _stamp(path: str) -> tuple[int, int] | None:
    try:
        status = _stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


class _Lookup:
    """Stands for a function that takes a path. Like a built-in one, and unlike a def, it never becomes a method."""

    def __init__(self, function: Callable[..., Any], note: Callable[[str], None]) -> None:
        functools.update_wrapper(self, function)
        self._function = function
        self._note = note

    def __call__(self, path: Any, *arguments: Any, **options: Any) -> Any:
        if isinstance(path, (str, bytes, os.PathLike)):
            self._note(os.fsdecode(path))
        return self._function(path, *arguments, **options)


class Reads:
    def __init__(self) -> None:
        self._stamps: dict[str, tuple[int, int] | None] = {}
        self._variables: set[str] = set()
        self._unknowable: str | None = None

    def watch(self) -> None:
        """Lasts as long as the process."""
        sys.addaudithook(self._audit)
        sys.meta_path.insert(0, self)
        # Looking for a file, and reading a variable, raise no audit event.
        # Before Python 3.11, pathlib keeps references of its own.
        for owner in (os, os.path, getattr(sys.modules.get("pathlib"), "_NormalAccessor", None)):
            for name in ("stat", "lstat", "access", "exists", "isfile", "isdir"):
                if callable(getattr(owner, name, None)):
                    setattr(owner, name, _Lookup(getattr(owner, name), self._note_lookup))
        variables = self._variables
        plain: Any = type(os.environ)

        def read_variable(environ: object, name: str) -> Any:
            variables.add(name)
            return plain.__getitem__(environ, name)

        os.environ.__class__ = type(plain.__name__, (plain,), {"__getitem__": read_variable})

    def summary(self) -> dict[str, Any]:
        return {
            "paths": sorted(self._stamps),
            "environment": sorted(self._variables),
            "unknowable": self._unknowable or _unseen_reader() or self._changed(),
        }

    def _changed(self) -> str | None:
        """The simulator looks at the files only now, which will not do if they are no longer what was read."""
        changed = [path for path, stamp in list(self._stamps.items()) if _stamp(path) != stamp]
        return f"read {changed[0]}, which changed while it ran" if changed else None

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> None:
        """Finds nothing, but notes each place where a module would be found if it were added."""
        if name.partition(".")[0] in getattr(sys, "stdlib_module_names", ()):
            return
        stem = name.rpartition(".")[2]
        for folder in map(str, path or sys.path):
            if not (path and is_installed(folder)):
                self._note(os.path.join(folder, f"{stem}.py"))
                self._note(os.path.join(folder, stem, "__init__.py"))

    def _note_lookup(self, path: str) -> None:
        # A folder that is there counts only if it is listed, or every new file in it would spoil the result.
        if not stat.S_ISDIR(_mode(path) or 0):
            self._note(path)

    def _note(self, path: str) -> None:
        path = os.path.abspath(path)
        if not (path in self._stamps or is_standard(path) or is_host(path) or "\0" in path):
            self._stamps[path] = _stamp(path)

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open":
            if not isinstance(arguments[0], int) and not arguments[2] & (os.O_WRONLY | os.O_TRUNC):
                self._note_opened(os.fsdecode(arguments[0]))
        elif event in ("os.listdir", "os.scandir"):
            # Importing lists whole folders, but only the places that find_spec notes matter to it.
            importing = sys._getframe(1).f_code.co_filename.startswith("<frozen importlib")
            if not importing and not isinstance(arguments[0], int):
                self._note(os.fsdecode(arguments[0] or "."))
        elif event in _UNKNOWABLE_EVENTS:
            self._unknowable = _UNKNOWABLE_EVENTS[event]
        elif event == "ctypes.dlopen" and arguments[0] not in (None, "kernel32"):
            self._unknowable = "loads a native library"

    def _note_opened(self, path: str) -> None:
        mode = _mode(path)
        if os.path.basename(os.path.dirname(path)) == "__pycache__" and path.endswith(".pyc"):
            self._note(importlib.util.source_from_cache(path))
        elif mode is None or stat.S_ISREG(mode):
            self._note(path)
        elif path != os.devnull:
            self._unknowable = f"opens {path}, which is not a plain file"


def _unseen_reader() -> str | None:
    for name, module in list(sys.modules.items()):
        # Not getattr, which would set off a lazy module's import.
        path = str(getattr(module, "__dict__", {}).get("__file__"))
        package = name.partition(".")[0]
        native = path.endswith(tuple(importlib.machinery.EXTENSION_SUFFIXES)) and not is_standard(path)
        if name in _UNKNOWABLE_MODULES or (native and package not in _TRUSTED_NATIVE_PACKAGES):
            return f"uses {package}, whose native code can read files unseen"
    return None
