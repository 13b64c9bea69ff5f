"""The report of a study, as a PDF or a Word file."""

from datetime import date
from pathlib import Path

from engine import __version__
from engine.atomic import write_bytes
from engine.cautions import warnings_among
from engine.errors import StorageError
from engine.progress import Progress, ignore_progress, part_of
from engine.storage.study import Study
from lifegui.charts.letters import font_warning, painted_texts
from lifegui.report import sections
from lifegui.report.areas import areas_section
from lifegui.report.blocks import Report
from lifegui.report.contents import Contents, Subject
from lifegui.report.findings import findings
from lifegui.report.methods import methods_section
from lifegui.report.pdf_layout import as_pdf
from lifegui.report.word_layout import as_word

FORMATS = {".pdf": "PDF document", ".docx": "Word document"}
_LAYOUTS = {".pdf": as_pdf, ".docx": as_word}


def write_report(
    study: Study, wanted: Contents, path: Path, progress: Progress = ignore_progress
) -> str:
    """Returns a warning if letters are missing. Safe in any thread; a cancel leaves `path` be."""
    if (lay_out := _LAYOUTS.get(path.suffix.lower())) is None:
        raise StorageError(f"“{path.name}” names no format of reports. End it in .pdf or .docx.")
    report = compose(study, wanted, part_of(progress, 0, 0.4))
    with painted_texts() as texts:
        content = lay_out(report, part_of(progress, 0.4, 1))
    progress(1, "Saving the report…")
    write_bytes(path, content)
    return font_warning(texts)


def compose(study: Study, wanted: Contents, progress: Progress = ignore_progress) -> Report:
    subject = Subject(study, wanted)
    projection, blocks = subject.results.projection, list(findings(subject))
    for done, key in enumerate(wanted.keys):
        progress(done / len(wanted.keys), f"Describing {subject.results.location(key).name}…")
        blocks += (*sections.location_section(subject, key), *areas_section(subject, key))
    for section in (
        sections.scenario_differences,
        sections.world_section,
        sections.validation_section,
        methods_section,
        sections.parameters_section,
    ):
        blocks += section(subject)
    bylines = (projection.model, f"Made with LifeGUI {__version__} on {date.today().isoformat()}")
    warning = " ".join(caution.finding for caution in warnings_among(projection.cautions))
    return Report(wanted.title, bylines, warning, wanted.paper, blocks)
