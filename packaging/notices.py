"""The licences of all that the built application carries."""

import re
import shutil
import subprocess
import sysconfig
from importlib import metadata
from pathlib import Path

PREFACE = """Arborcast is under the MIT licence. It carries the following, each under its own terms.

Qt and PySide6 are used under the GNU LGPL version 3. They are separate shared libraries in
_internal/PySide6, and may be replaced. Their source is at https://download.qt.io.
The programs start with PyInstaller's bootloader, whose GPL has an exception for that use.
Country outlines are from Natural Earth, in the public domain. The library of networks is TopoHub's,
from SNDlib, the Internet Topology Zoo and CAIDA."""
LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|ofl", re.I)
COMMON_LICENCES = Path("/usr/share/common-licenses")


def dependencies(name: str) -> dict[str, metadata.Distribution]:
    """Every installed distribution that this one needs, without its extras."""
    found: dict[str, metadata.Distribution] = {}
    pending = [name]
    for wanted in pending:
        try:
            distribution = metadata.distribution(wanted)
        except metadata.PackageNotFoundError:
            continue
        if distribution.name not in found:
            found[distribution.name] = distribution
            needs = (
                need for need in distribution.requires or () if not re.search(r"extra\s*==", need)
            )
            pending += [re.split(r"[^\w.-]", need)[0] for need in needs]
    return {key: found[key] for key in sorted(found, key=str.lower) if key != name}


def text(application: Path) -> str:
    parts = {"Python": _read(Path(sysconfig.get_path("stdlib")) / "LICENSE.txt")}
    for name, distribution in dependencies("arborcast").items():
        fields = distribution.metadata
        stated = fields.get_all("License-Expression") or fields.get_all("License") or []
        stated += [
            line for line in fields.get_all("Classifier") or () if line.startswith("License")
        ]
        files = [
            Path(str(file.locate()))
            for file in distribution.files or ()
            if LICENCE_FILE.search(file.name) and file.suffix not in (".py", ".pyc")
        ]
        parts[f"{name} {distribution.version}"] = "\n\n".join([*stated, *map(_read, files)])
    parts |= _system_libraries(application)
    parts |= {name: _read(COMMON_LICENCES / name) for name in ("LGPL-3", "GPL-3", "LGPL-2.1")}
    sections = (f"{'=' * 79}\n{title}\n{'=' * 79}\n{body}" for title, body in parts.items() if body)
    return "\n\n".join([PREFACE, *sections]) + "\n"


def _system_libraries(application: Path) -> dict[str, str]:
    """Those that were copied from a Debian-like system, which can say where each came from."""
    patterns = [
        f"*/{library.name}"
        for library in (application / "_internal").glob("lib*.so*")
        if not library.is_symlink()
    ]
    if not patterns or not shutil.which("dpkg-query"):
        return {}
    owners = subprocess.run(
        ["dpkg-query", "--search", *patterns], capture_output=True, text=True
    ).stdout
    packages = sorted({line.split(":")[0] for line in owners.splitlines()})
    return {package: _read(Path("/usr/share/doc") / package / "copyright") for package in packages}


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
