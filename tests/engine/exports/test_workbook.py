import re
import zipfile
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from engine.exports.tables import write_table
from engine.exports.workbook import write_workbook


def rows_of(path, sheet="Table"):
    return CalamineWorkbook.from_path(path).get_sheet_by_name(sheet).to_python()


def formats_of(path, column):
    """The number format of each cell of a column, below its title."""
    with zipfile.ZipFile(path) as book:
        styles = ElementTree.fromstring(book.read("xl/styles.xml"))
        sheet = ElementTree.fromstring(book.read("xl/worksheets/sheet1.xml"))
    codes = {"0": "General", "1": "0", "2": "0.00", "11": "0.00E+00"}
    codes |= {f.get("numFmtId"): f.get("formatCode") for f in styles.iterfind(".//{*}numFmt")}
    used = [codes[style.get("numFmtId")] for style in styles.find("{*}cellXfs")]
    cells = [c for c in sheet.iterfind(".//{*}c") if re.fullmatch(rf"{column}\d+", c.get("r"))]
    return [used[int(cell.get("s", 0))] for cell in cells[1:]]


def shown(value, code):
    return float(f"{value:.2e}") if "E" in code else round(value, code.count("0") - 1)


@pytest.mark.parametrize("seed", range(5))
def test_every_number_shows_its_leading_digits_in_whichever_part_it_comes(tmp_path, seed):
    rng, path = np.random.default_rng(seed), tmp_path / "table.xlsx"
    parts = [rng.choice([-1, 1], 40) * 10 ** rng.uniform(low, 2, 40) for low in (1, -5, -12)]
    write_table((pd.DataFrame({"value": part}) for part in parts), path)
    values = np.concatenate(parts)
    assert [row[0] for row in rows_of(path)[1:]] == pytest.approx(values, rel=1e-14, abs=0)
    on_screen = list(map(shown, values, formats_of(path, "A")))
    assert on_screen == pytest.approx(values, rel=0.05, abs=0)


def test_a_column_has_one_number_of_decimals(tmp_path):
    table = pd.DataFrame({"mx": [0.0031, 0.000118, 0.45], "ex": [81.234, 70, 2.2], "n": 5.0})
    write_table(table, path := tmp_path / "table.xlsx")
    assert [set(formats_of(path, c)) for c in "ABC"] == [{"0.000000"}, {"0.00"}, {"0"}]


def test_ages_and_years_are_numbers_and_names_are_not(tmp_path):
    table = pd.DataFrame(
        {
            "location": ["2020", "007", "1-4"],
            "period": ["2030", "2031", "2030-2035"],
            "age": ["0", "1-4", "100+"],
            "1950": [1.5, np.nan, np.inf],
        }
    )
    write_table(table, path := tmp_path / "table.xlsx")
    assert rows_of(path) == [
        ["location", "period", "age", 1950],
        ["2020", 2030, 0, 1.5],
        ["007", 2031, 1, ""],
        ["1-4", "2030-2035", 100, ""],
    ]
    assert formats_of(path, "C") == ["General", '0"-4"', '0"+"']


def test_each_table_gets_a_sheet_and_the_notes_come_last(tmp_path):
    sheets = {"Females": pd.DataFrame({"a": [1]}), "Males": pd.DataFrame({"b": []})}
    write_workbook(path := tmp_path / "book.xlsx", sheets, ["A note."])
    assert CalamineWorkbook.from_path(path).sheet_names == ["Females", "Males", "Notes"]
    assert rows_of(path, "Males") == [["b"]]
