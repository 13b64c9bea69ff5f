"""A workbook to fill in with one's own series."""

import datetime
import io
from pathlib import Path

import xlsxwriter

from engine.atomic import write_bytes

_FIRST_YEAR = 1950
_LIFE_EXPECTANCY = (
    "Country",
    "Year",
    "Female life expectancy at birth",
    "Male life expectancy at birth",
    "Life expectancy at birth, both sexes",
)
_BY_AGE = ("Country", "Year", "Sex", "Age", "Deaths", "Exposure")
_INSTRUCTIONS = (
    "How to fill in this workbook",
    "Use one of the two other sheets, save the workbook, and open it in LifeGUI's Data tab.",
    "Write the country's name in the first row. It holds until you write another below it.",
    "Fill in the years that you have, and leave the others empty. Either sex may be left out.",
    "For periods of five years, write the first and last year with a dash between them.",
    "By age: write female or male, and the age at which each group starts. The last is open.",
    "Exposure is the person-years lived; the population at mid-year will do.",
)


def write_template(path: Path) -> None:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        for title, headings in (("Life expectancy", _LIFE_EXPECTANCY), ("By age", _BY_AGE)):
            sheet = workbook.add_worksheet(title)
            sheet.write_row(0, 0, headings, bold)
            sheet.freeze_panes(1, 0)
            for column, heading in enumerate(headings):
                sheet.set_column(column, column, max(len(heading) + 3, 24 if column == 0 else 10))
        years = range(_FIRST_YEAR, datetime.date.today().year + 1)
        workbook.worksheets()[0].write_column(1, 1, years)
        instructions = workbook.add_worksheet("Instructions")
        instructions.set_column(0, 0, 95)
        instructions.write_column(0, 0, _INSTRUCTIONS)
        instructions.write(0, 0, _INSTRUCTIONS[0], bold)
    write_bytes(path, content.getvalue())
