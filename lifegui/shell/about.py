"""What Help ▸ About says: the version, and the notices that the licences ask for."""

from PySide6.QtCore import qVersion

from engine import __version__


def about_text() -> str:
    return (
        f"LifeGUI {__version__}\n\n"
        "Probabilistic projections of life expectancy. It works offline, and sends nothing "
        "anywhere.\n\n"
        "Copyright © 2026 The LifeGUI authors. Free to use and pass on, under the MIT licence.\n\n"
        f"Built with Qt {qVersion()} and Qt for Python, copyright The Qt Company Ltd. and others, "
        "which are used under the GNU Lesser General Public License, version 3. The help page "
        "“Installing LifeGUI” says where each licence is, and Help ▸ Data credits names the data."
    )
