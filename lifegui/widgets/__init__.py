"""The controls that several tabs share. Each shows users' text as text, never as markup."""

# All that is imported here is passed on.
# ruff: noqa: F401
# mypy: implicit-reexport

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
