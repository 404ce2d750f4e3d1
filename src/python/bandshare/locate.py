"""Finds Node and the simulator, which pip does not install."""

from __future__ import annotations

import json
import os
import shutil
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from .errors import SimulatorError

MAIN = Path("dist", "cli", "main.js")


def _installed_from() -> Path | None:
    """The folder that was given to `pip install`, which installers record (PEP 610)."""
    try:
        record = metadata.distribution("bandshare").read_text("direct_url.json")
    except metadata.PackageNotFoundError:
        return None
    url = urlparse(json.loads(record or "{}").get("url", ""))
    return Path(url2pathname(url.path)) if url.scheme == "file" else None


def _candidate_homes() -> Iterator[Path]:
    for python_folder in (Path(__file__).resolve().parent.parent, _installed_from()):
        if python_folder:
            yield python_folder.parent.parent
    for folder in (Path.cwd(), *Path.cwd().parents):
        yield folder
        yield folder / "node_modules" / "bandshare"
    command = shutil.which("bandshare")
    if command:
        # npm links the command to dist/cli/main.js, but on Windows puts a script beside node_modules.
        yield Path(command).resolve().parent.parent.parent
        yield Path(command).parent / "node_modules" / "bandshare"


def _is_home(folder: Path) -> bool:
    return (folder / "package.json").is_file() and (folder / "src" / "python" / "bandshare").is_dir()


def _main_script() -> Path:
    chosen = os.environ.get("BANDSHARE_HOME")
    home = next(filter(_is_home, [Path(chosen)] if chosen else _candidate_homes()), None)
    if home is None:
        problem = f"BANDSHARE_HOME is {chosen}, which does not hold" if chosen else "No folder was found that holds"
        raise SimulatorError(
            f"{problem} bandshare's simulator. "
            "Set BANDSHARE_HOME to a clone of bandshare, or to node_modules/bandshare where npm installed it."
        )
    if not (home / MAIN).is_file():
        raise SimulatorError(f"The simulator in {home} is not built. Run `npm install` in that folder.")
    return (home / MAIN).resolve()


def _node() -> str:
    chosen = os.environ.get("BANDSHARE_NODE")
    node = shutil.which(chosen or "node")
    if node is None:
        problem = f"BANDSHARE_NODE is {chosen}, which cannot be run" if chosen else "node is not on the PATH"
        raise SimulatorError(
            f"The simulator needs Node.js, and {problem}. "
            "Install Node.js (20.19 or a later 20, or 22.12 or later), or set BANDSHARE_NODE to its path."
        )
    return node


def simulator_command() -> list[str]:
    return [_node(), str(_main_script()), "serve"]
