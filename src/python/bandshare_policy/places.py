"""Whose file a path is."""

import os
import sys

_OURS = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
_HOST = (os.path.join(_OURS, "bandshare_policy", ""), os.path.join(_OURS, "run_policy.py"))
_STANDARD = (
    os.path.join(os.path.dirname(os.__file__), ""),
    os.path.join(sys.base_exec_prefix, "DLLs", ""),
    *(os.path.join(folder, "") for folder in sys.path if folder.endswith("lib-dynload")),
)


def is_host(path: str) -> bool:
    return path.startswith(_HOST)


def is_installed(path: str) -> bool:
    return "site-packages" in path or "dist-packages" in path


def is_standard(path: str) -> bool:
    return os.path.join(path, "").startswith(_STANDARD) and not is_installed(path)


def is_users(path: str) -> bool:
    return not (path.startswith("<") or is_host(path) or is_standard(path) or is_installed(path))
