"""Build the self-contained application in dist/arborcast. Run by `launch.py build`."""

import os
import shutil
import sys
from pathlib import Path

import notices

ROOT = Path(__file__).resolve().parent.parent
BUILD, APPLICATION = ROOT / "build", ROOT / "dist" / "arborcast"
ICON = ROOT / "resources" / "arborcast_resources" / "icons" / "arborcast.svg"


def draw_icons() -> None:
    from PySide6.QtGui import QGuiApplication, QIcon

    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QGuiApplication([])
    BUILD.mkdir(exist_ok=True)
    for suffix in ("png", "ico", "icns"):
        QIcon(str(ICON)).pixmap(256, 256).save(str(BUILD / f"arborcast.{suffix}"))
    application.shutdown()


def main() -> None:
    from PyInstaller.__main__ import run

    draw_icons()
    places = ["--workpath", str(BUILD), "--distpath", str(APPLICATION.parent)]
    run([str(ROOT / "packaging" / "arborcast.spec"), "--noconfirm", "--log-level", "WARN", *places])
    extras = [ROOT / "LICENSE", ICON, BUILD / "arborcast.png"]
    if sys.platform == "linux":
        extras += (ROOT / "packaging" / "linux").iterdir()
    for extra in extras:
        shutil.copy(extra, APPLICATION)
    (APPLICATION / "THIRD-PARTY-NOTICES.txt").write_text(
        notices.text(APPLICATION), encoding="utf-8"
    )
    print(f"Built {APPLICATION}")


if __name__ == "__main__":
    main()
