"""A drawing with the texts that the user gave it."""

from dataclasses import replace
from typing import TypeVar

from engine.analysis.chart_texts import ChartKey, ChartTexts
from lifegui.charts.figure import Drawing

D = TypeVar("D", bound=Drawing)


def identity_of(drawing: Drawing) -> ChartKey:
    """One that names none shares its texts with no other chart."""
    return drawing.identity or ("", "", drawing.title)


def reworded(drawing: D, texts: ChartTexts) -> D:
    """A subtitle names the method, so one that is replaced moves to the small print."""
    heading = texts.heading(identity_of(drawing), drawing.place)
    title = drawing.title if heading.title is None else heading.title
    subtitle = drawing.subtitle if heading.subtitle is None else heading.subtitle
    source = texts.credit(drawing.source) if drawing.source else heading.source
    if (title, subtitle, source) == (drawing.title, drawing.subtitle, drawing.source):
        return drawing
    displaced = "" if drawing.subtitle in subtitle else f"{drawing.subtitle.rstrip('.')}."
    note = f"{displaced} {drawing.note}".strip()
    return replace(drawing, title=title, subtitle=subtitle, source=source, note=note)
