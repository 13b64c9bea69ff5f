"""What goes into the self-contained program. All else that PyInstaller finds is left out.

Qt's parts and the system's libraries are admitted by name, because some of each are under the GPL
alone: Qt's virtual keyboard, for one, and readline.
"""

import re
import sys
from pathlib import PurePath

EXCLUDED_MODULES = [
    *("readline", "_gdbm", "_dbm", "_curses", "_sqlite3", "_ssl", "tkinter"),
    *("pytest", "hypothesis", "mypy", "setuptools", "pygments", "babel", "rich"),
    *("statsmodels", "arviz_stats"),
    *("PySide6.QtNetwork", "PySide6.QtQml", "PySide6.QtQuick", "PySide6.QtUiTools"),
]

# All of these are offered under the LGPL.
_QT_LIBRARIES = {
    *("Core", "DBus", "Gui", "OpenGL", "OpenGLWidgets", "PrintSupport"),
    *("Svg", "SvgWidgets", "Test", "Widgets", "XcbQpa"),
}
_QT_PLUGINS = {
    *("qxcb", "qwindows", "qcocoa", "qoffscreen", "qmodernwindowsstyle", "qmacstyle"),
    *("qsvg", "qsvgicon", "qxdgdesktopportal"),
    *("composeplatforminputcontextplugin", "ibusplatforminputcontextplugin"),
}
# Permissively licensed, and not on every Linux desktop, whose user may be unable to install them.
_CARRIED_LIBRARIES = re.compile(
    r"lib(python3|xcb-(cursor|icccm|image|keysyms|randr|render|shape|shm|sync|util|xfixes|xkb)"
    r"|xkbcommon|bz2|crypto\.|expat|ffi|lzma|mpdec|uuid|zstd)"
)
# On every desktop, and tied to its drivers and settings. With the Debian package of each.
HOST_LIBRARIES = {
    r"ld-linux.*|lib(c|dl|m|pthread|rt|util)\.so.*": "libc6",
    r"libdbus-1\.so\.3": "libdbus-1-3",
    r"libEGL\.so\.1": "libegl1",
    r"libfontconfig\.so\.1": "libfontconfig1",
    r"libfreetype\.so\.6": "libfreetype6",
    r"libgcc_s\.so\.1": "libgcc-s1",
    r"libGL\.so\.1": "libgl1",
    r"lib(glib|gthread)-2\.0\.so\.0": "libglib2.0-0",
    r"libstdc\+\+\.so\.6": "libstdc++6",
    r"libX11\.so\.6": "libx11-6",
    r"libX11-xcb\.so\.1": "libx11-xcb1",
    r"libxcb\.so\.1": "libxcb1",
    r"libz\.so\.1": "zlib1g",
}


def is_wanted(destination: str, source: str) -> bool:
    """Whether a file, or a link to one, goes to that place within the program."""
    path = PurePath(destination)
    if "PySide6" in path.parts and "translations" in path.parts:
        return False
    if "PySide6" in path.parts and "plugins" in path.parts:
        return path.stem.removeprefix("lib") in _QT_PLUGINS
    if qt_library := re.match(r"(?:lib)?Qt6?([A-Z]\w+)", path.name):
        return qt_library[1] in _QT_LIBRARIES
    return not is_from_system(source) or bool(_CARRIED_LIBRARIES.match(path.name))


def is_from_system(source: str) -> bool:
    """Whether it is a Linux library that came neither with Python's modules nor with a wheel."""
    path = PurePath(source)
    from_python = {"site-packages", "lib-dynload"} & set(path.parts)
    return sys.platform == "linux" and path.is_absolute() and ".so" in path.name and not from_python
