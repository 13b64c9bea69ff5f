"""A report as a Word file: real headings, paragraphs and tables, in styles that can be changed."""

import io
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import cast

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu, Mm, Pt, RGBColor
from docx.styles.style import ParagraphStyle
from docx.table import Table as WordTable
from PySide6.QtGui import QPageSize

from engine.data.text import fit_for_xml
from engine.progress import Progress
from lifegui.charts.export import drawing_png
from lifegui.charts.figure import Figure, Grid
from lifegui.report.blocks import Block, Facts, Heading, Paragraph, Report, Table, Tone
from lifegui.shell.theme import LIGHT

_TABLE_STYLE = "Light Shading"
_MARGIN = Mm(20)
_TONES: dict[Tone, str] = {
    "body": "Normal",
    "small": "Note",
    "warning": "Warning",
    "grave": "Grave Warning",
    "equation": "Equation",
}
# Points, colour, bold, and the points before and after.
_STYLES = {
    "Normal": (10, LIGHT.text, False, 0, 6),
    "Title": (20, LIGHT.text, True, 0, 4),
    "Heading 1": (15, LIGHT.accent, True, 14, 4),
    "Heading 2": (12, LIGHT.accent, True, 10, 3),
    "Caption": (10, LIGHT.text, True, 10, 3),
    "Footer": (8, LIGHT.muted, False, 0, 0),
    "Note": (8.5, LIGHT.muted, False, 4, 4),
    "Warning": (9, LIGHT.warning, False, 4, 2),
    "Grave Warning": (9, LIGHT.error, True, 4, 2),
    "Equation": (9.5, LIGHT.text, False, 0, 3),
    "Table Text": (8.5, LIGHT.text, False, 0.5, 0.5),
    "Fact": (10, LIGHT.text, False, 0, 2),
}


def as_word(report: Report, progress: Progress) -> bytes:
    document = docx.Document()
    _define_styles(document)
    width = _set_up_pages(document, report)
    document.add_paragraph(fit_for_xml(report.title), "Title")
    document.add_paragraph(fit_for_xml("\n".join(report.bylines)), "Note")
    for done, block in enumerate(report.blocks):
        progress(done / len(report.blocks), "Writing the document…")
        _add(document, block, width)
    file = io.BytesIO()
    document.save(file)
    return file.getvalue()


def _add(document: Document, block: Block, width: Emu) -> None:
    match block:
        case Heading(text, level, new_page):
            heading = document.add_heading(fit_for_xml(text), level)
            heading.paragraph_format.page_break_before = new_page or None
        case Paragraph(text, tone):
            document.add_paragraph(fit_for_xml(text), _TONES[tone])
        case Facts(rows):
            _add_table(document, rows, [0.26, 0.74], width, "Fact")
        case Figure() | Grid():
            picture = document.add_picture(io.BytesIO(drawing_png(block)), width)
            picture._inline.docPr.set("descr", fit_for_xml(block.title))  # for a screen reader
        case Table():
            document.add_paragraph(fit_for_xml(block.caption), "Caption")
            cells = [block.header, *block.rows]
            table = _add_table(document, cells, _shares(block), width, "Table Text")
            _finish(table, block)


def _add_table(
    document: Document,
    rows: Sequence[Sequence[str]],
    shares: Sequence[float],
    width: Emu,
    style: str,
) -> WordTable:
    table, style_id = document.add_table(0, len(shares)), document.styles[style].style_id
    table.autofit = False
    for column, share in zip(table.columns, shares, strict=True):
        column.width = Emu(round(width * share))
    for row in rows:
        for cell, text in zip(table.add_row().cells, row, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = style_id  # setting it by name searches all styles for each cell
            paragraph.add_run(fit_for_xml(text))
    return cast(WordTable, table)


def _finish(table: WordTable, block: Table) -> None:
    table.style = _TABLE_STYLE
    look = table._tbl.tblPr.find(qn("w:tblLook"))
    if look is not None:  # a header row and stripes, but no bold first column
        look.set(qn("w:firstColumn"), "0")
        look.set(qn("w:val"), "0420")
    table.rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
    kept_together = len(block.rows) if block.is_kept_whole else 3
    for number, row in enumerate(table.rows):
        for column, cell in enumerate(row.cells):
            paragraph = cell.paragraphs[0]
            paragraph.paragraph_format.keep_with_next = number < kept_together or None
            if column and not block.is_text:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT


def _shares(table: Table) -> list[float]:
    """Of the width, by each column's longest line."""
    columns = zip(table.header, *table.rows, strict=True)
    longest = [max(len(line) for cell in cells for line in cell.split("\n")) for cells in columns]
    letters = [1 if table.is_text else min(length, 30) + 5 for length in longest]
    return [length / sum(letters) for length in letters]


def _define_styles(document: Document) -> None:
    for name, (points, colour, bold, before, after) in _STYLES.items():
        if name not in document.styles:
            added = document.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
            added.base_style = document.styles["Normal"]
        style = cast(ParagraphStyle, document.styles[name])
        properties = style.element.get_or_add_rPr()
        for themed in properties.findall(qn("w:rFonts")):  # they would overrule the name
            properties.remove(themed)
        font, spacing = style.font, style.paragraph_format
        font.name, font.size, font.bold = "Arial", Pt(points), bold or None
        font.color.rgb = RGBColor.from_string(colour.removeprefix("#"))
        spacing.space_before, spacing.space_after = Pt(before), Pt(after)
        spacing.line_spacing = 1.15 if name == "Normal" else 1.0
    for stripe in document.styles[_TABLE_STYLE].element.iter(qn("w:shd")):
        stripe.attrib.clear()
        stripe.attrib.update({qn("w:val"): "clear", qn("w:fill"): LIGHT.window.removeprefix("#")})
    document.styles["Caption"].paragraph_format.keep_with_next = True
    document.styles["Equation"].paragraph_format.left_indent = Mm(8)


def _set_up_pages(document: Document, report: Report) -> Emu:
    """Returns the width of the text."""
    about = document.core_properties
    about.title, about.author, about.comments = fit_for_xml(report.title)[:255], "", ""
    about.last_modified_by, about.created, about.modified = "", *[datetime.now(UTC)] * 2
    section, paper = document.sections[0], QPageSize(report.paper).size(QPageSize.Unit.Millimeter)
    section.page_width, section.page_height = Mm(paper.width()), Mm(paper.height())
    section.left_margin = section.right_margin = _MARGIN
    section.top_margin = section.bottom_margin = _MARGIN
    width, footer = Emu(Mm(paper.width()) - 2 * _MARGIN), section.footer.paragraphs[0]
    tabs = document.styles["Footer"].paragraph_format.tab_stops
    tabs.clear_all()
    tabs.add_tab_stop(width, WD_TAB_ALIGNMENT.RIGHT)
    footer.add_run(f"{fit_for_xml(report.title)}\t")
    number = OxmlElement("w:fldSimple", {qn("w:instr"): "PAGE"})
    number.append(footer.add_run("1")._r)
    footer._p.append(number)
    if report.warning:
        footer.insert_paragraph_before(fit_for_xml(report.warning), _TONES["grave"])
    return width
