"""The preset and the sexes."""

from dataclasses import replace

from engine.bayes.model.priors import PRESET_LABELS, Preset
from engine.bayes.settings import MaleMethod, Settings
from engine.data.location import SEX_LABELS, Sex
from engine.data.panel import Panel
from lifegui.tabs.settings.editor import Editor
from lifegui.widgets import ChoiceBox, hint

_PRESET_HINTS: dict[Preset, str] = {
    "un": "What the UN Population Division uses. Females are fitted, and males follow from them.",
    "raftery2013": "The model as first published. Each sex is fitted on its own.",
}
_SEX_CHOICES: tuple[tuple[Sex, ...], ...] = (("female", "male"), ("female",), ("male",), ("both",))
_GAP, _SEPARATE = "from females, by the gap model", "fitted on their own"


def describe_sexes(sexes: tuple[Sex, ...]) -> str:
    labels = ("both sexes together" if sex == "both" else SEX_LABELS[sex].lower() for sex in sexes)
    return " and ".join(labels)


class ModelEditor(Editor):
    def __init__(self) -> None:
        super().__init__("Model")
        tooltip = "A published set of priors and rules. Each can be changed under Advanced."
        self.preset = self.add_field("preset", "Preset", ChoiceBox(tooltip, PRESET_LABELS))
        self._preset_hint = hint()
        self.form.addRow("", self._preset_hint)
        sexes = ChoiceBox[tuple[Sex, ...]]("Whose life expectancy is projected.")
        self.sexes = self.add_field("sexes", "Sexes", sexes)
        males = ChoiceBox[MaleMethod](
            "The gap model keeps the sexes together in a plausible way. Fitted on their own, they "
            "may drift apart or cross. This matters only when both are projected."
        )
        self.male_method = self.add_field("male_method", "Males", males)

    def show_settings(self, settings: Settings, panel: Panel | None) -> None:
        self._preset_hint.setText(_PRESET_HINTS[settings.preset])
        present = set(SEX_LABELS if panel is None else panel.sexes)
        labels: dict[tuple[Sex, ...], str] = {(): "Those in the data"}
        for sexes in (*_SEX_CHOICES, settings.sexes):
            if sexes and (set(sexes) <= present or sexes == settings.sexes):
                missing = "" if set(sexes) <= present else " (not in the data)"
                labels[sexes] = describe_sexes(sexes).capitalize() + missing
        self.sexes.set_choices(labels)
        by_preset = _GAP if replace(settings, male_method="preset").uses_gap_model else _SEPARATE
        own: dict[MaleMethod, str] = {"gap": _GAP.capitalize(), "separate": _SEPARATE.capitalize()}
        self.male_method.set_choices({"preset": f"As the preset: {by_preset}", **own})
        super().show_settings(settings, panel)
        self.male_method.setEnabled({"female", "male"} <= set(settings.sexes or present))
