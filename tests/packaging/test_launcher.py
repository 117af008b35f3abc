import re
import subprocess
import sys
import tomllib

import pytest

import launch
import qt_libraries

LDD = """\tlibxcb-cursor.so.0 => not found
\tlibc.so.6 => /lib/libc.so.6 (0x1)
\tlibxcb-shape.so.0 => not found
\tlibxcb-cursor.so.0 => not found
"""


@pytest.mark.parametrize(
    ("manager", "ending"),
    [
        ("apt-get", " libxcb-cursor0 libxcb-shape0"),
        ("pacman", " xcb-util-cursor libxcb"),
        ("dnf", " 'libxcb-cursor.so.0()(64bit)' 'libxcb-shape.so.0()(64bit)'"),
    ],
)
def test_missing_libraries_become_one_command(manager, ending):
    assert qt_libraries.install_command(manager, qt_libraries.not_found(LDD)).endswith(ending)


def test_without_rights_the_command_is_printed(monkeypatch, tmp_path):
    monkeypatch.setattr(qt_libraries, "find_missing", lambda *_: ["libEGL.so.1"])
    monkeypatch.setattr(qt_libraries, "_way_to_root", lambda: None)
    monkeypatch.setattr(qt_libraries.shutil, "which", lambda name: name == "apt-get")
    with pytest.raises(SystemExit, match=r"sudo sh -c .*apt-get install .*libegl1"):
        qt_libraries.provide(tmp_path, needs_x11=True)


def test_with_no_display_the_example_is_solved_in_the_terminal(monkeypatch, capfd):
    monkeypatch.setattr(launch, "install", lambda _extra: None)
    monkeypatch.setattr(launch, "has_display", lambda: False)
    monkeypatch.setattr(launch, "PYTHON", sys.executable)
    assert launch.main([]) == 0
    printed = capfd.readouterr()
    assert "There is no display" in printed.err
    assert "Proven optimal" in printed.out


def test_one_failed_check_fails_the_run_and_the_rest_still_run(monkeypatch):
    ran = []
    monkeypatch.setattr(
        subprocess, "call", lambda call, cwd: ran.append(call[0]) or "mypy" in call[0]
    )
    assert launch.run_checks([]) == 1
    assert ran[-1].endswith("pytest")


def test_every_dependency_is_pinned():
    def name_of(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((launch.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    wanted = project["dependencies"] + project["optional-dependencies"]["test"]
    pinned = {name_of(line) for line in launch.PINS.read_text().splitlines() if "==" in line}
    assert set(map(name_of, wanted)) - pinned <= {"arborcast"}
