"""Where compiled kernels are kept. Importing this does not load numba."""

import hashlib
import os
import subprocess
import sys
import threading
from functools import cache
from importlib import import_module
from pathlib import Path

import platformdirs

# A built application has no Python to run, so it starts itself with this.
COMPILE_FLAG = "--compile-kernels"
COMPILING = "Preparing the solver. This happens once, and takes about a minute."


@cache
def cache_folder() -> Path:
    """One folder for each state of the kernels' source.

    numba notices a change to a kernel's own file, but not to a kernel that it calls.
    """
    from importlib.metadata import version

    digest = hashlib.sha256(f"{sys.version} {version('numba')}".encode())
    for source in sorted(Path(__file__).with_name("kernels").glob("*.py")):
        # numba's own cache is void once a file's path or time changes, so ours must be too.
        digest.update(f"{source} {source.stat().st_mtime_ns}".encode() + source.read_bytes())
    root = os.environ.get("ARBORCAST_CACHE") or platformdirs.user_cache_dir("arborcast", False)
    return Path(root) / f"kernels-{digest.hexdigest()[:16]}"


def compiled_marker() -> Path:
    """A file that exists once every kernel is in the cache."""
    return cache_folder() / "complete"


def compile_elsewhere(stop: threading.Event) -> None:
    """Fill the cache from a child process: compiling here would hold the GIL for a minute."""
    code = "from arborcast.solver.methods import load_kernels; load_kernels()"
    flags = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    arguments = [COMPILE_FLAG] if getattr(sys, "frozen", False) else ["-P", "-c", code]
    with subprocess.Popen([sys.executable, *arguments], creationflags=flags) as child:
        while child.poll() is None:
            if stop.wait(0.05):
                child.kill()


def prepare() -> None:
    """Compile the kernels here unless they are cached, and say why it takes a while."""
    if not compiled_marker().exists():
        print(COMPILING, file=sys.stderr, flush=True)
        import_module("arborcast.solver.methods").load_kernels()
