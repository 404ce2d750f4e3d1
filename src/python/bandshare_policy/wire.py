"""The lines of docs/protocol.md."""

from __future__ import annotations

import functools
import json
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

PROTOCOL_VERSION = 1


def _plain(value: Any) -> Any:
    # Arrays and scalars of NumPy and PyTorch, without importing either.
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, Iterable):
        return list(value)
    raise TypeError(f"a {type(value).__name__} cannot be sent to the simulator. Give numbers, text, lists and dicts")


_ENCODER = json.JSONEncoder(separators=(",", ":"), allow_nan=False, default=_plain)


def encode(message: Mapping[str, Any]) -> bytes:
    try:
        return _ENCODER.encode(message).encode() + b"\n"
    except ValueError:
        raise ValueError("a value is NaN or infinite. Give finite numbers") from None


@functools.cache
def snake_case(name: str) -> str:
    return re.sub("[A-Z]", lambda capital: f"_{capital[0].lower()}", name)
