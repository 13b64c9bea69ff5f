"""What a change is called in the Edit menu, where its maker gave it no name."""

from dataclasses import fields

from engine.analysis.analyses import Analyses
from engine.analysis.scenarios.setting_texts import setting_label
from engine.bayes.settings import Settings


def name_settings_change(before: Settings, after: Settings) -> str:
    changed = _changed_fields(before, after)
    return f"the change of {setting_label(changed[0]) if len(changed) == 1 else 'settings'}"


def name_analyses_change(before: Analyses, after: Analyses) -> str:
    for old, new in zip(_named(before), _named(after), strict=True):
        added = {name for item, name in new.items() if item not in old}
        removed = {name for item, name in old.items() if item not in new}
        if len(added or removed) == 1:
            verb = "changing" if added and removed else "adding" if added else "removing"
            return f"{verb} {min(added or removed)}"
    return f"the change of {' and '.join(_changed_fields(before, after))}"


def _named(made: Analyses) -> list[dict[object, str]]:
    """Adjustments come last, as they also go with their region."""
    return [
        {region: f"the region {region.name}" for region in made.regions},
        {each: f"the adjustment of {each.location.name}" for each in made.adjustments},
    ]


def _changed_fields(before: Settings | Analyses, after: Settings | Analyses) -> list[str]:
    names = (field.name for field in fields(before))
    return [n for n in names if getattr(before, n) != getattr(after, n)]
