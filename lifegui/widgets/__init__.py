"""The controls that several tabs share. Each shows users' text as text, never as markup."""

from lifegui.widgets import dialogs
from lifegui.widgets.basics import (
    ChoiceBox,
    NumberBox,
    button,
    check_box,
    heading,
    hint,
    plain_label,
    plain_tooltip,
)
from lifegui.widgets.empty_screen import EmptyScreen
from lifegui.widgets.folding_section import FoldingSection
from lifegui.widgets.frame_table import FrameTable
from lifegui.widgets.layouts import labelled_row
from lifegui.widgets.lazy_view import LazyView
from lifegui.widgets.location_list import LocationList
from lifegui.widgets.notice import Notice
from lifegui.widgets.task_bar import TaskBar

__all__ = [
    "ChoiceBox",
    "EmptyScreen",
    "FoldingSection",
    "FrameTable",
    "LazyView",
    "LocationList",
    "Notice",
    "NumberBox",
    "TaskBar",
    "button",
    "check_box",
    "dialogs",
    "heading",
    "hint",
    "labelled_row",
    "plain_label",
    "plain_tooltip",
]
