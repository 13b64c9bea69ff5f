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
        self.preset = ChoiceBox[Preset](
            "A published set of priors and rules. Each can be changed under Advanced.",
            PRESET_LABELS,
        )
        self.sexes = ChoiceBox[tuple[Sex, ...]]("Whose life expectancy is projected.")
        self.male_method = ChoiceBox[MaleMethod](
            "The gap model keeps the sexes together in a plausible way. Fitted on their own, they "
            "may drift apart or cross. This matters only when both are projected."
        )
        self._preset_hint = hint()
        self.add_row("Preset", self.preset)
        self.form.addRow("", self._preset_hint)
        self.add_row("Sexes", self.sexes)
        self.add_row("Males", self.male_method)
        self.preset.activated.connect(self.reporter("preset", self.preset.value))
        self.sexes.activated.connect(self.reporter("sexes", self.sexes.value))
        self.male_method.activated.connect(self.reporter("male_method", self.male_method.value))

    def show_settings(self, settings: Settings, panel: Panel | None) -> None:
        self.preset.set_value(settings.preset)
        self._preset_hint.setText(_PRESET_HINTS[settings.preset])
        present = set(SEX_LABELS if panel is None else panel.sexes)
        labels: dict[tuple[Sex, ...], str] = {(): "Those in the data"}
        for sexes in (*_SEX_CHOICES, settings.sexes):
            if sexes and (set(sexes) <= present or sexes == settings.sexes):
                missing = "" if set(sexes) <= present else " (not in the data)"
                labels[sexes] = describe_sexes(sexes).capitalize() + missing
        self.sexes.set_choices(labels)
        self.sexes.set_value(settings.sexes)
        by_preset = _GAP if replace(settings, male_method="preset").uses_gap_model else _SEPARATE
        self.male_method.set_choices(
            {
                "preset": f"As the preset: {by_preset}",
                "gap": _GAP.capitalize(),
                "separate": _SEPARATE.capitalize(),
            }
        )
        self.male_method.set_value(settings.male_method)
        self.male_method.setEnabled({"female", "male"} <= set(settings.sexes or present))
