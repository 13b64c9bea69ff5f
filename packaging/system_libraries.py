"""What Qt needs of a Linux system, and how to get what is missing. Standard library only."""

import ctypes
import shutil
from pathlib import Path

FONT = "a font"
DEBIAN_PACKAGES = {
    "libdbus-1.so.3": "libdbus-1-3",
    "libEGL.so.1": "libegl1",
    "libfontconfig.so.1": "libfontconfig1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    FONT: "fonts-dejavu-core",
}
_FONT_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts")


def missing() -> list[str]:
    """The keys of `DEBIAN_PACKAGES` that this system lacks."""
    return [name for name in DEBIAN_PACKAGES if not (_has_font() if name == FONT else _loads(name))]


def install_commands(names: list[str]) -> list[list[str]]:
    """To be run in turn, as root. None are known for a system without apt, dnf or zypper."""
    if shutil.which("apt-get"):
        packages = [DEBIAN_PACKAGES[name] for name in names]
        install = ["apt-get", "install", "-y", "--no-install-recommends", *packages]
        return [["apt-get", "update"], install]
    # These two find a package by what it provides.
    provided = ["font(dejavusans)" if name == FONT else f"{name}()(64bit)" for name in names]
    return [[tool, "install", "-y", *provided] for tool in ("dnf", "zypper") if shutil.which(tool)]


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _has_font() -> bool:
    return any(any(Path(folder).expanduser().rglob("*.[ot]t[fc]")) for folder in _FONT_FOLDERS)
