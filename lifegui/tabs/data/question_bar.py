"""A question that a file raises, with its possible answers."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton

from engine.reading.choices import Question
from lifegui.widgets import ChoiceBox, Notice

_MOST_BUTTONS = 3
_OTHER_WAYS = {
    "period": " Type it under “Year”.",
    "column": " Or click each column, and say below the sheet what it holds.",
    "holds": " You can also say below the sheet what any column holds.",
    "labels": " For another answer, click the label and type its meaning below the sheet.",
}


class QuestionBar(Notice):
    """A few answers are buttons, and more are a list. `answered` gives the question and answer."""

    answered = Signal(object, object)

    def __init__(self) -> None:
        super().__init__()
        self.question: Question | None = None
        self.buttons: list[QPushButton] = [
            self.add_button("", "Read the file this way.", partial(self._answer, index))
            for index in range(_MOST_BUTTONS)
        ]
        self.list = ChoiceBox[int]("Choose how to read the file.")
        self.list.setPlaceholderText("Choose…")
        self.list.setMinimumContentsLength(26)
        self.list.activated.connect(self._answer)
        self._row.addWidget(self.list)

    def show_question(self, question: Question | None) -> None:
        self.question = question
        labels = [label for _, label in question.options] if question else []
        are_few = len(labels) <= _MOST_BUTTONS and all(len(label) < 30 for label in labels)
        for index, control in enumerate(self.buttons):
            control.setVisible(are_few and index < len(labels))
            control.setText(labels[index].replace("&", "&&") if index < len(labels) else "")
        self.list.set_choices(dict(enumerate(labels)))
        self.list.setCurrentIndex(-1)
        self.list.setVisible(not are_few)
        how = _OTHER_WAYS.get(question.topic, "") if question else ""
        self.show_text(question.text + how if question else "", "warning")

    def show_problem(self, text: str) -> None:
        self.show_question(None)
        self.show_text(text, "error")

    def _answer(self, index: int) -> None:
        if self.question is not None:
            self.answered.emit(self.question, self.question.options[index][0])
