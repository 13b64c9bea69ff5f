"""Wraps the self-contained program for each system. Every function returns the files it made."""

import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from bundle_contents import HOST_LIBRARIES

from engine import __version__
from engine.resources import resource_path

_HERE = Path(__file__).resolve().parent
_CONTROL = """\
Package: lifegui
Version: {version}
Architecture: {architecture}
Maintainer: The LifeGUI authors
Installed-Size: {kilobytes}
Depends: {depends}
Section: science
Priority: optional
Description: Probabilistic projections of life expectancy
 A desktop program with which demographers fit, check and publish projections
 of life expectancy, offline and without writing code.
"""


def for_linux(program: Path) -> list[Path]:
    """An archive that runs from anywhere, and a .deb."""
    if lacking := libraries_unaccounted_for(program):
        sys.exit(f"The program needs {', '.join(lacking)}: decide on them in bundle_contents.py.")
    shutil.copy(resource_path("icon.svg"), program / "lifegui.svg")
    shutil.copy(_HERE / "linux" / "lifegui.desktop", program)
    package = _debian_package(program)
    shutil.copy(_HERE / "linux" / "add-to-menu.sh", program)
    archive = program.parent / f"LifeGUI-{__version__}-linux-{platform.machine()}.tar.gz"
    tar = ["tar", "--create", "--gzip", "--owner=0", "--group=0", "--file", archive.name]
    subprocess.run([*tar, program.name], cwd=program.parent, check=True)
    return [archive, package]


def for_windows(program: Path, icon: Path) -> list[Path]:
    """A per-user installer. Untested."""
    compiler = shutil.which("iscc")
    if compiler is None:
        sys.exit(f"The program is in {program}. For an installer, put Inno Setup's iscc on PATH.")
    name = f"LifeGUI-{__version__}-setup"
    defines = [f"/DVersion={__version__}", f"/DProgram={program}", f"/DIcon={icon}"]
    recipe = str(_HERE / "windows" / "lifegui.iss")
    subprocess.run([compiler, *defines, f"/O{program.parent}", f"/F{name}", recipe], check=True)
    return [program.parent / f"{name}.exe"]


def for_macos(program: Path) -> list[Path]:
    """A disk image with the bundle. Untested."""
    image = program.parent / f"LifeGUI-{__version__}-macos-{platform.machine()}.dmg"
    with tempfile.TemporaryDirectory() as name:
        volume = Path(name)
        shutil.copytree(program.with_suffix(".app"), volume / "LifeGUI.app", symlinks=True)
        (volume / "Applications").symlink_to("/Applications")
        hdiutil = ["hdiutil", "create", "-ov", "-volname", "LifeGUI", "-srcfolder", name]
        subprocess.run([*hdiutil, str(image)], check=True)
    return [image]


def libraries_unaccounted_for(program: Path) -> list[str]:
    """Those that the program links to, does not carry, and cannot expect of every desktop."""
    carried = [file for file in program.rglob("*.so*") if file.is_file()]
    headers = subprocess.run(["objdump", "-p", *carried], capture_output=True, text=True).stdout
    needed = set(re.findall(r"NEEDED +(\S+)", headers)) - {file.name for file in carried}
    return sorted(n for n in needed if not any(re.fullmatch(host, n) for host in HOST_LIBRARIES))


def _debian_package(program: Path) -> Path:
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    package = program.parent / f"lifegui_{__version__}_{architecture}.deb"
    links = {
        "usr/bin/lifegui": "lifegui",
        "usr/share/applications/lifegui.desktop": "lifegui.desktop",
        "usr/share/icons/hicolor/scalable/apps/lifegui.svg": "lifegui.svg",
        "usr/share/doc/lifegui/copyright": "licences/README.txt",
    }
    # The program needs a C library at least as new as the one it was built on.
    depends = [
        f"libc6 (>= {platform.libc_ver()[1]})" if name == "libc6" else name
        for name in (*HOST_LIBRARIES.values(), "fonts-dejavu-core")
    ]
    control = _CONTROL.format(
        version=__version__,
        architecture=architecture,
        kilobytes=sum(file.lstat().st_size for file in program.rglob("*")) // 1024,
        depends=", ".join(depends),
    )
    with tempfile.TemporaryDirectory() as name:
        root = Path(name, "root")
        shutil.copytree(program, root / "opt" / "lifegui", symlinks=True)
        for link, target in links.items():
            (root / link).parent.mkdir(parents=True, exist_ok=True)
            (root / link).symlink_to(f"/opt/lifegui/{target}")
        (root / "DEBIAN").mkdir()
        (root / "DEBIAN" / "control").write_text(control)
        build = ["dpkg-deb", "--root-owner-group", "-Zgzip", "--build", str(root), str(package)]
        subprocess.run(build, check=True, stdout=sys.stderr)
    return package
