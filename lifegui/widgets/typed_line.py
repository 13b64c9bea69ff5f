"""A box for one short value, such as a year."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from engine.data.text import quoted
from engine.messages import Message
from lifegui.widgets import dialogs
from lifegui.widgets.basics import plain_tooltip


class TypedLine(QLineEdit):
    """`typed` gives what `parse` makes of a new text. Where that is None, `refusal` is shown."""

    typed = Signal(object)

    def __init__(self, tooltip: str, parse: Callable[[str], object], refusal: str) -> None:
        super().__init__()
        self.setToolTip(plain_tooltip(tooltip))
        self._parse, self._refusal = parse, refusal
        self.editingFinished.connect(self._take)

    def _take(self) -> None:
        if not self.isModified():
            return
        self.setModified(False)
        text = self.text().strip()
        if (value := self._parse(text)) is None and text:
            self.clear()
            dialogs.show_error(self, Message(self._refusal, text=quoted(text)))
        self.typed.emit(value)
