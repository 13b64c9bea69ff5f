"""A heading that folds its content away."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton, QWidget

from lifegui.widgets.basics import explained
from lifegui.widgets.layouts import column


class FoldingSection(QWidget):
    def __init__(self, title: str, content: QWidget, tooltip: str) -> None:
        super().__init__()
        self.content = content
        self.toggle = explained(QToolButton(autoRaise=True), tooltip)
        self.toggle.setText(title)
        self.toggle.setCheckable(True)
        self.toggle.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggle.toggled.connect(self.set_expanded)
        self.setLayout(layout := column(self.toggle, (content, 1)))
        layout.setAlignment(self.toggle, Qt.AlignmentFlag.AlignTop)
        self.set_expanded(False)

    def set_expanded(self, expanded: bool) -> None:
        self.toggle.setChecked(expanded)
        self.toggle.setArrowType(Qt.ArrowType.DownArrow if expanded else Qt.ArrowType.RightArrow)
        self.content.setVisible(expanded)
