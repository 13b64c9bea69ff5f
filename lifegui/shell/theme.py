"""The program's one look, light and dark. Series colours follow Okabe and Ito's safe set."""

from dataclasses import asdict, dataclass
from string import Template
from typing import Literal, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from engine.resources import resource_path

Mode = Literal["system", "light", "dark"]
MODE_LABELS: dict[Mode, str] = {"system": "Follow the system", "light": "Light", "dark": "Dark"}

Role = Literal["heading", "hint", "caution", "card"]
"""A card is a frame; the others are labels."""

_Widget = TypeVar("_Widget", bound=QWidget)
_SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5d3a9b", "#7f7f00")
_MODE_PROPERTY = "lifegui_theme"


@dataclass(frozen=True)
class Look:
    """By default the light colours. Each `*_fill` is a background on which `text` can be read."""

    window: str = "#f3f5f7"
    surface: str = "#ffffff"
    stripe: str = "#f7f9fa"
    border: str = "#ccd3db"
    grid: str = "#e8ebef"
    text: str = "#1c2530"
    muted: str = "#5a6674"
    disabled: str = "#9aa4b0"
    accent: str = "#0b6aa8"
    accent_hover: str = "#095a8f"
    link: str = "#0b6aa8"
    good: str = "#00714f"
    warning: str = "#9a5200"
    error: str = "#b3261e"
    info_fill: str = "#e3f0f9"
    good_fill: str = "#e0f3ec"
    warning_fill: str = "#fdf1dc"
    series: tuple[str, ...] = _SERIES


LIGHT = Look()
DARK = Look(
    window="#1b2026",
    surface="#232930",
    stripe="#282f37",
    border="#414b57",
    grid="#313943",
    text="#e6eaee",
    muted="#a3aeba",
    disabled="#6b7683",
    accent="#1f76b4",
    accent_hover="#2a86c8",
    link="#6cbcf0",
    good="#4cc9a0",
    warning="#f0b35a",
    error="#f28b82",
    info_fill="#203a4d",
    good_fill="#1d3d34",
    warning_fill="#45361c",
    series=("#56b4e9", "#f08a3c", "#2fc49a", "#e094c0", "#f0e442", "#3d86d6", "#b39ddb", "#b5b55c"),
)


def apply_theme(mode: Mode = "system") -> None:
    """Restyles the running application. Under "system" it keeps following the desktop."""
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    hints = application.styleHints()
    if application.property(_MODE_PROPERTY) is None:
        application.setStyle("Fusion")
        hints.colorSchemeChanged.connect(lambda _scheme: _restyle(application))
    application.setProperty(_MODE_PROPERTY, mode)
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    hints.setColorScheme(schemes.get(mode, Qt.ColorScheme.Unknown))
    _restyle(application)


def current_look() -> Look:
    """The colours in use. A widget that paints with them repaints on `QEvent.PaletteChange`."""
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def styled(widget: _Widget, role: Role) -> _Widget:
    """Gives the widget a role, or another one, and returns it: `styled(label, "hint")`."""
    widget.setProperty("role", role)
    widget.style().unpolish(widget)
    widget.style().polish(widget)
    return widget


def _restyle(application: QApplication) -> None:
    mode = application.property(_MODE_PROPERTY)
    desktop_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    look = DARK if mode == "dark" or (mode == "system" and desktop_is_dark) else LIGHT
    folder = resource_path("theme")
    sheet = Template((folder / "widgets.qss").read_text(encoding="utf-8"))
    application.setPalette(_palette(look))
    application.setStyleSheet(sheet.substitute(asdict(look), folder=folder.as_posix()))


def _palette(look: Look) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(look.surface), QColor(look.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    colours = {
        **dict.fromkeys(texts, look.text),
        **dict.fromkeys((role.Base, role.ToolTipBase), look.surface),
        **dict.fromkeys((role.Highlight, role.Accent), look.accent),
        **dict.fromkeys((role.Link, role.LinkVisited), look.link),
        role.AlternateBase: look.stripe,
        role.Mid: look.border,
        role.PlaceholderText: look.muted,
        role.HighlightedText: "#ffffff",
    }
    for part, colour in colours.items():
        palette.setColor(part, QColor(colour))
    for part in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, part, QColor(look.disabled))
    return palette
