"""Runs a policy file, and finds the members of the policy that it makes."""

from __future__ import annotations

import codecs
import difflib
import os
import sys
from collections.abc import Callable
from types import ModuleType, SimpleNamespace
from typing import Any

from .faults import PolicyError
from .wire import snake_case

METHODS = ("exchange", "renegotiate", "allocate", "allocatorClaim", "observe", "debts")
VALUES = ("inherits", "inheritedSettings", "initialSharing", "hyperperiod", "balancesInLongRun")
# Of difflib's ratio: one slip in a word of seven letters or more.
ALIKE = 0.85


def run_file(path: str) -> ModuleType:
    """As `python FILE` would, but not as __main__, so that the file may train under that guard."""
    with open(path, "rb") as file:
        source = file.read()
    # Windows PowerShell's redirection writes UTF-16, which Python itself refuses.
    is_utf16 = source.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    module = ModuleType("__policy__")
    module.__file__ = path
    sys.modules[module.__name__] = module
    sys.argv = [path]
    # Our folder goes last, so that `import bandshare` works without pip but hides nothing.
    ours = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    sys.path[:] = [os.path.dirname(path), *(folder for folder in sys.path if folder != ours), ours]
    exec(compile(source.decode("utf-16") if is_utf16 else source, path, "exec", dont_inherit=True), module.__dict__)
    _check_spelling(module, ["declared_settings"], lambda _name, _meant: True)
    return module


def factory_of(module: ModuleType) -> Callable[..., object]:
    factory: Callable[..., object] | None = getattr(module, "create", None) or getattr(module, "Policy", None)
    if not callable(factory):
        raise PolicyError("it defines neither create(context) nor a class Policy. See docs/python.md")
    if isinstance(factory, type) and not any("__init__" in vars(base) for base in factory.__mro__[:-1]):
        return lambda _context: factory()
    return factory


def _check_spelling(owner: object, members: list[str], counts: Callable[[str, str], bool]) -> None:
    """A misspelt member would simply never be used. Other members are the policy's own business."""
    absent = [member for member in members if not hasattr(owner, member)]
    for name in dir(owner):
        if name.startswith("_") or name in members:
            continue
        for meant in difflib.get_close_matches(snake_case(name).lstrip("_"), absent, 1, ALIKE):
            if counts(name, meant):
                raise PolicyError(f"it has {name}, which is never used; {meant} may be meant")


def describe_members(policy: object) -> dict[str, Any]:
    """The reply to `create`."""
    if policy is None:
        raise PolicyError("create returned nothing; return context.inherit(...) or an object with methods")
    methods = [snake_case(name) for name in METHODS]
    members = [*methods, *map(snake_case, VALUES)]
    _check_spelling(policy, members, lambda name, meant: meant not in methods or callable(getattr(policy, name)))
    if isinstance(policy, SimpleNamespace) and hasattr(policy, "inherits"):
        for name in vars(policy).keys() - {*members, "close"}:
            raise PolicyError(f"inherit takes no part called {name}; choose from {', '.join(methods)}")
    return {
        "methods": [name for name in METHODS if callable(getattr(policy, snake_case(name), None))],
        **{name: getattr(policy, snake_case(name), None) for name in VALUES},
    }
