"""Builds the self-contained program and its installers into dist/, for the system it runs on."""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

import installers
import notices
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

from engine.errors import LifeGUIError
from engine.resources import resource_path
from engine.storage.library import SUFFIX, read_library

ROOT = Path(__file__).resolve().parent.parent
STAGE = ROOT / "build" / "stage"
PROGRAM = ROOT / "dist" / "LifeGUI"
_LINUX_TOOLS = ("dpkg-deb", "objdump", "tar")


def main() -> None:
    parser = argparse.ArgumentParser(prog="start.py build", description=__doc__)
    parser.add_argument(
        "--library",
        type=Path,
        metavar="FILE",
        help="a data library saved from the Data tab, which every user of this build will have",
    )
    library = parser.parse_args().library
    if sys.platform == "linux" and not all(map(shutil.which, _LINUX_TOOLS)):
        sys.exit("Build on Debian or Ubuntu, with the package binutils installed.")
    notices.gnu_texts()
    os.umask(0o022)  # every user must be able to read an installed program
    try:
        lay_out(STAGE, library)
    except LifeGUIError as error:
        sys.exit(str(error))
    recipe = str(ROOT / "packaging" / "lifegui.spec")
    pyinstaller = [sys.executable, "-P", "-m", "PyInstaller", "--noconfirm", "--log-level=WARN"]
    print("Building the program. This takes a few minutes.", file=sys.stderr)
    if subprocess.run([*pyinstaller, recipe], cwd=ROOT).returncode:
        sys.exit("The build failed: see the message above.")
    shutil.copytree(STAGE / "licences", PROGRAM / "licences")
    print(*_wrap(), sep="\n")


def lay_out(stage: Path, library: Path | None) -> None:
    """Gathers what the program takes along besides code."""
    shutil.rmtree(stage, ignore_errors=True)
    shutil.copytree(resource_path(), stage / "resources")
    shutil.copytree(ROOT / "docs", stage / "resources" / "docs")
    if library:
        names = [data.name for data in read_library(library)]
        print(f"Taking along: {', '.join(names)}", file=sys.stderr)
        (stage / "resources" / "library").mkdir(exist_ok=True)
        shutil.copyfile(library, stage / "resources" / "library" / f"shipped{SUFFIX}")
    reader = QImageReader(str(resource_path("icon.svg")))
    reader.setScaledSize(QSize(256, 256))
    icon = reader.read()
    for name in ("icon.ico", "icon.icns"):
        if not icon.save(str(stage / name)):
            sys.exit(f"Qt could not write {stage / name}.")


def _wrap() -> list[Path]:
    if sys.platform == "win32":
        return installers.for_windows(PROGRAM, STAGE / "icon.ico")
    if sys.platform == "darwin":
        return installers.for_macos(PROGRAM)
    return installers.for_linux(PROGRAM)


if __name__ == "__main__":
    main()
