"""The manual inside the program. Its one source is the Markdown in docs/."""

from lifegui.help.window import show_help

__all__ = ["show_help"]
