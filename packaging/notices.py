"""Gathers the licences of all that the self-contained program carries."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib.metadata import Distribution, distribution, packages_distributions, version
from pathlib import Path

from engine.resources import resource_path

# Qt's wheels come without the text of their licence, which in turn refers to that of the GPL.
_GNU_TEXTS = ("LGPL-3", "LGPL-2.1", "GPL-3")
_QT_DISTRIBUTIONS = {"pyside6_essentials", "shiboken6"}
_INTRODUCTION = """\
LifeGUI is copyright the LifeGUI authors, under the MIT licence: see LifeGUI.txt. It carries the
software below. The folder of each holds its licence, and CREDITS.md credits the data.

Qt and Qt for Python (PySide6, Shiboken6) {qt} are copyright The Qt Company Ltd. and others. They
are used unchanged, under the GNU Lesser General Public License, version 3: see LGPL-3.txt, and
GPL-3.txt, which it builds on. They are separate shared libraries, in the program's folders PySide6
and shiboken6. You may replace them with builds of your own, and reverse engineer LifeGUI to debug
such a change. Their source code is at https://download.qt.io/official_releases/ and the notices
of the code that Qt itself includes at https://doc.qt.io/qt-6/licenses-used-in-qt.html

Qt carries ICU, and the names of countries come from CLDR. Both are copyright Unicode, Inc.: see
Unicode.txt.

NumPy and SciPy carry OpenBLAS, libquadmath (LGPL-2.1.txt) and GCC's Fortran run-time library.
That library and PyInstaller's launcher are under the GPL with an exception, which lets them be
part of a program under any licence.

"""


def gnu_texts() -> list[Path]:
    """Fails, with what to do, if they are not to be found."""
    folder = Path(os.environ.get("LIFEGUI_LICENCE_TEXTS", "/usr/share/common-licenses"))
    if not all((folder / name).is_file() for name in _GNU_TEXTS):
        sys.exit(
            f"{folder} lacks the GNU licence texts {', '.join(_GNU_TEXTS)}. Put files of those "
            "names into a folder, and name it in LIFEGUI_LICENCE_TEXTS."
        )
    return [folder / name for name in _GNU_TEXTS]


def write(folder: Path, modules: Iterable[str], system_files: Iterable[Path]) -> None:
    """Fills a new folder with the notices for those Python modules and Linux libraries."""
    folder.mkdir()
    shutil.copy(Path(__file__).resolve().parent.parent / "LICENSE", folder / "LifeGUI.txt")
    shutil.copy(resource_path("CREDITS.md"), folder)
    for text in gnu_texts():
        shutil.copy(text, folder / f"{text.name}.txt")
    # Babel is not carried; its copy of CLDR has the text.
    unicode_text = distribution("babel").locate_file("babel/locale-data/LICENSE.unicode")
    shutil.copy(str(unicode_text), folder / "Unicode.txt")
    owners = packages_distributions()
    names = {name for module in modules for name in owners.get(module.partition(".")[0], [])}
    lines = [_add_python(folder)]
    for name in sorted(names - {"lifegui"}, key=str.lower):
        package = distribution(name)
        if is_gpl_only(_licence_of(package)):
            sys.exit(f"{name} is under the GPL, and must not be part of the program.")
        lines.append(_add_distribution(folder, package))
    lines.append(_add_distribution(folder, distribution("pyinstaller")) + ", with its exception")
    libraries = (file for file in system_files if not file.name.startswith("libpython"))
    lines += sorted({_add_system_library(folder, file) for file in libraries})
    introduction = _INTRODUCTION.format(qt=version("PySide6-Essentials"))
    (folder / "README.txt").write_text(introduction + "\n".join(lines) + "\n", encoding="utf-8")


def is_gpl_only(licence: str) -> bool:
    """Whether each choice that a licence expression or classifier offers involves the GPL."""
    return all(re.search(r"\bA?GPL", choice) for choice in licence.split(" OR "))


def _licence_of(package: Distribution) -> str:
    classifiers = package.metadata.get_all("Classifier", [])
    classified = [c.rpartition(":: ")[2] for c in classifiers if c.startswith("License ::")]
    stated = package.metadata.get_all("License-Expression") or classified
    stated = stated or package.metadata.get_all("License", ["see its folder"])
    return " OR ".join(text.partition("\n")[0] for text in stated)


def _add_distribution(folder: Path, package: Distribution) -> str:
    files = [
        file
        for file in package.files or ()
        if file.parts[0].endswith(".dist-info") and re.search("licen|copying", str(file), re.I)
    ]
    if not files and package.name.lower() not in _QT_DISTRIBUTIONS:
        sys.exit(f"{package.name} comes without a licence file, so it cannot be credited.")
    for file in files:
        _copy(Path(file.locate()), folder.joinpath(package.name, *file.parts[1:]))
    return f"{package.name} {package.version}: {_licence_of(package)}"


def _add_python(folder: Path) -> str:
    home = sys.base_prefix if sys.platform == "win32" else sysconfig.get_path("stdlib")
    _copy(Path(home, "LICENSE.txt"), folder / "Python" / "LICENSE.txt")
    return f"Python {sys.version.split()[0]}: PSF-2.0"


def _add_system_library(folder: Path, file: Path) -> str:
    search = ["dpkg-query", "--search", f"*/{file.name}"]
    package = subprocess.check_output(search, text=True).partition(":")[0]
    _copy(Path("/usr/share/doc", package, "copyright"), folder / package / "copyright")
    return f"{package}: see its folder"


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, target)
