"""Controls on one line, each after its label."""

from collections.abc import Mapping

from PySide6.QtWidgets import QHBoxLayout, QWidget

from lifegui.widgets.basics import plain_label


def labelled_row(controls: Mapping[str, QWidget]) -> QHBoxLayout:
    """`&` in a label marks the key that reaches its control. The row ends in a stretch."""
    row = QHBoxLayout()
    for text, control in controls.items():
        label = plain_label(text, wrap=False)
        label.setBuddy(control)
        row.addWidget(label)
        row.addWidget(control)
        row.addSpacing(10)
    row.addStretch(1)
    return row
