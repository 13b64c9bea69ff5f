"""Small files in many layouts, and what the reader makes of them."""

import io
import zipfile
from xml.sax.saxutils import escape

import xlsxwriter

from engine.data.calendar import Period
from engine.data.location import SEXES
from engine.data.observed.observations import MEASURES
from engine.reading.choices import Choices, SheetChoices
from engine.reading.files.containers import sheets_from_bytes
from engine.reading.pipeline import interpret

SWEDEN = {
    (752, "female", 0, "1990", "ex"): 80.4,
    (752, "female", 0, "1991", "ex"): 80.5,
    (752, "male", 0, "1990", "ex"): 74.8,
    (752, "male", 0, "1991", "ex"): 74.9,
}
NORWAY = {
    (578, "female", 0, "1990", "ex"): 79.8,
    (578, "female", 0, "1991", "ex"): 80.1,
    (578, "male", 0, "1990", "ex"): 73.4,
    (578, "male", 0, "1991", "ex"): 74.0,
}


def reading_of(content, name="table.csv", choices=None, wanted="anything", **general):
    data = content.encode() if isinstance(content, str) else content
    return interpret(
        sheets_from_bytes(name, data), choices or Choices(SheetChoices(**general)), wanted
    )


def as_dict(observations):
    """{(code or name, sex, age, period, measure): value}"""
    records = observations.records
    fields = ("location", "sex", "age", "start", "end", "measure", "value")
    places = [p.name if p.kind == "area" else p.code or p.name for p in observations.locations]
    return {
        (places[place], SEXES[sex], age, Period(start, end).label, MEASURES[measure]): value
        for place, sex, age, start, end, measure, value in zip(
            *(records[f].tolist() for f in fields), strict=True
        )
    }


def values_of(content, name="table.csv", **options):
    return as_dict(reading_of(content, name, **options).settled().observed())


def texts_of(reading):
    return " ".join(finding.text for finding in reading.findings)


def xlsx(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name.replace("_", " "))
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return content.getvalue()


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def ods(rows):
    def cell(value):
        if isinstance(value, str):
            kind, text = 'office:value-type="string"', escape(value)
        else:
            kind, text = f'office:value-type="float" office:value="{value}"', value
        return f"<table:table-cell {kind}><text:p>{text}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    space = "urn:oasis:names:tc:opendocument:xmlns"
    spaces = " ".join(f'xmlns:{name}="{space}:{name}:1.0"' for name in ("office", "table", "text"))
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Data">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{space}:manifest:1.0"/>',
            "content.xml": content,
        }
    )
