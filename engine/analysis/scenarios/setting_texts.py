"""The settings in the words of the window."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from typing import Any

from engine.bayes.methods import METHODS
from engine.bayes.model.priors import PRESET_LABELS
from engine.bayes.settings import Settings
from engine.data.location import SEX_LABELS, Location

SETTING_LABELS = {
    "male_method": "method for males",
    "five_year_means": "five-year means",
    "first_year": "first year of data",
    "last_year": "last year of data",
    "variance": "variance curve",
    "warm_up": "warm-up",
    "max_scans": "limit of scans",
    "local_crises": "crisis years of a location",
    "data_error": "data errors",
}
DATA_ERROR_LABELS = {
    "none": "None: the last figure is taken as exact, as the UN does",
    "typical": "Typical: the last figure may be revised, as the UN's have been",
}
DATA_ERROR_HELP = (
    "The latest figures are revised later: the UN's by one to two years on average, and by more "
    "where life expectancy is low. Allowing for that widens the intervals, which then hold far "
    "more of what is later reported. A series with errors of its own uses those."
)
_MALES = {"preset": "as the preset says", "gap": "by the gap model", "separate": "on their own"}
_OUTLIERS = {"preset": "as the preset says", "keep": "every gain is kept"}
_WORDS: dict[str, Callable[[Any], str]] = {
    "preset": lambda preset: PRESET_LABELS[preset],
    "method": lambda method: METHODS[method].label,
    "data_error": lambda kind: kind.capitalize(),
    "male_method": lambda method: _MALES[method],
    "sexes": lambda sexes: ", ".join(SEX_LABELS[sex] for sex in sexes) or "as in the data",
    "last_year": lambda year: str(year or "the latest"),
    "outliers": lambda kept: _OUTLIERS.get(kept) or f"gains beyond {kept[0]:g} to {kept[1]:g}",
    "variance": lambda curve: curve if isinstance(curve, str) else "your own",
}
_IN_PARTS = ("priors", "country_bounds", "local_crises")


def setting_label(name: str) -> str:
    """For a field of `Settings`, in lower case."""
    return SETTING_LABELS.get(name, name.replace("_", " "))


def setting_texts(
    settings: Settings, locations: Sequence[Location]
) -> dict[str, tuple[str, object]]:
    """By label, each setting in words, and its value."""
    names = {place.key: place.name for place in locations}
    texts: dict[str, tuple[str, object]] = {}
    for name in (field.name for field in fields(settings) if field.name not in _IN_PARTS):
        value = getattr(settings, name)
        texts[setting_label(name).capitalize()] = (_WORDS.get(name, _plain)(value), value)
    if (priors := settings.priors) is not None:
        preset = Settings(preset=settings.preset).active_priors
        for name in (field.name for field in fields(priors)):
            if (value := getattr(priors, name)) != getattr(preset, name):
                texts[f"Own priors: {name.replace('_', ' ')}"] = (_plain(value), value)
    for bounds in settings.country_bounds:
        words = f"from {listed(bounds.lower)} to {listed(bounds.upper)}"
        texts[f"Bounds of {names.get(bounds.location, bounds.location)}"] = (words, bounds)
    for crisis in settings.local_crises:
        label = f"Crisis years of {names.get(crisis.location, crisis.location)}"
        texts[label] = (listed(crisis.years), crisis.years)
    return texts


def _plain(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return listed(value if isinstance(value, tuple) else () if value is None else [value])


def listed(values: Iterable[Any]) -> str:
    return ", ".join(f"{v:g}" if isinstance(v, float) else str(v) for v in values) or "none"
