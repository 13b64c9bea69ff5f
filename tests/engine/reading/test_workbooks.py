"""Workbooks that would take far more memory than they hold, and their error cells."""

import io
import struct
import zipfile
from pathlib import Path

import olefile
import pytest
import xlsxwriter

from engine.errors import DataError
from engine.reading.files.containers import sheets_from_bytes
from engine.reading.files.surveys.binary import _text_lengths, survey_xls, survey_xlsb
from tests.support.data import SWEDEN, as_dict, ods, reading_of, texts_of, zipped

ROWS = [
    ["Country", "Year", "Female e0", "Male e0"],
    ["Sweden", 1990, 80.4, 74.8],
    ["Sweden", 1991, 80.5, 74.9],
]
OLD = Path(__file__).with_name("excel_97.xls").read_bytes()


def workbook(change):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.add_worksheet("Cover").write(0, 0, "Life tables")
        sheet = book.add_worksheet("Data")
        for index, row in enumerate(ROWS):
            sheet.write_row(index, 0, row)
        change(sheet)
    return content.getvalue()


def rewritten(content, member, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert old in members[member]
    return zipped(members | {member: members[member].replace(old, new)})


def old_workbook(change):
    """The sample, with `change` applied to the record of the number that it stores as text."""
    file = io.BytesIO(OLD)
    with olefile.OleFileIO(file, write_mode=True) as ole:
        stream, position, found = bytearray(ole.openstream("Workbook").read()), 0, 0
        while position + 4 <= len(stream):
            kind, size = struct.unpack_from("<HH", stream, position)
            found = position if kind == 0xFD else found
            position += 4 + size
        change(stream, found)
        ole.write_stream("Workbook", bytes(stream))
        return file.getvalue()


@pytest.mark.parametrize("cell", ["D1048576", "CP1048576", "XFD1048576", "XFD9"])
def test_a_stray_cell_is_left_out_and_named(cell):
    reading = reading_of(workbook(lambda sheet: sheet.write(cell, 1)))
    assert as_dict(reading.settled()) == SWEDEN
    assert reading.sheets[1].sheet.height == 3
    assert f"“Data”: left out what lies far from the table, in {cell}." in texts_of(reading)


def test_a_note_a_little_way_off_stays():
    assert sheets_from_bytes("a.xlsx", workbook(lambda s: s.write("H1500", "x")))[1].height == 1500


def test_cells_strewn_over_a_sheet_are_refused():
    def strew(sheet):
        for step in range(1, 500):
            sheet.write(step * 900, step * 9, 1)

    with pytest.raises(DataError, match=r"nearly empty, yet reaches to cell FPT449101 of sheet 2"):
        sheets_from_bytes("a.xlsx", workbook(strew))


@pytest.mark.parametrize("quote", [b'"', b"'"])
def test_a_long_text_in_many_cells_is_refused(quote):
    content = workbook(lambda sheet: sheet.write_column(0, 5, ["x" * 30_000] * 2000))
    content = rewritten(content, "xl/worksheets/sheet2.xml", b'"', quote)
    with pytest.raises(DataError, match="far more text than a table has"):
        sheets_from_bytes("a.xlsx", content)


@pytest.mark.parametrize(
    ("rows", "cell", "cause"),
    [
        (1_000_000, '<table:table-cell table:number-columns-repeated="90"/>{}', "nearly empty"),
        (900_000, "{}", "repeats the same cells"),
        (5000, "LONG", "far more text"),
    ],
)
def test_an_opendocument_sheet_is_measured_with_its_repeats(rows, cell, cause):
    value = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    cells = value.format("x" * 30_000) if cell == "LONG" else cell.format(value.format("x"))
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cells}</table:table-row>'
    content = rewritten(
        ods(ROWS), "content.xml", b"</table:table>", f"{row}</table:table>".encode()
    )
    with pytest.raises(DataError, match=cause):
        sheets_from_bytes("a.ods", content)


def test_an_old_workbook_is_measured():
    sheets, extents = sheets_from_bytes("a.xls", OLD), survey_xls(OLD)
    assert [(x.height, x.width) for x in extents] == [(x.height, x.width) for x in sheets]
    far = old_workbook(lambda stream, at: struct.pack_into("<HH", stream, at + 4, 65535, 255))
    with pytest.raises(DataError, match="reaches to cell IV65536"):
        sheets_from_bytes("a.xls", far)


def test_shared_texts_of_an_old_workbook_run_on_over_records():
    first = bytes(8) + struct.pack("<HB", 2, 0) + b"ab" + struct.pack("<HB", 5, 0) + b"cde"
    second = b"\1" + "fg".encode("utf-16-le") + struct.pack("<HBH", 1, 8, 1) + b"h" + bytes(4)
    assert list(_text_lengths([first, second, struct.pack("<HB", 3, 0) + b"ijk"])) == [2, 5, 1, 3]


def test_a_binary_workbook_is_measured():
    row, text = b"\0\4" + struct.pack("<I", 999), b"\7\x0c" + struct.pack("<III", 70, 0, 0)
    members = {
        "xl/sharedStrings.bin": b"\x13\xc8\1" + bytes(200),
        "xl/worksheets/a.bin": row + text,
    }
    (extent,) = survey_xlsb(zipfile.ZipFile(io.BytesIO(zipped(members))))
    assert (extent.height, extent.width, extent.text) == (1000, 71, 200)


def test_an_error_cell_is_reported_as_in_a_csv():
    def as_error(stream, at):
        struct.pack_into("<H", stream, at, 0x205)
        struct.pack_into("BB", stream, at + 10, 7, 1)

    number = b'office:value-type="float" office:value="74.9"><text:p>74.9'
    error = (
        b'office:value-type="string" office:string-value="" calcext:value-type="error">'
        b"<text:p>#DIV/0!"
    )
    for content in (
        "\n".join(",".join(map(str, row)) for row in ROWS).replace("74.9", "#DIV/0!"),
        workbook(lambda sheet: sheet.write_formula("D3", "=1/0", None, "#DIV/0!")),
        rewritten(ods(ROWS), "content.xml", number, error),
        old_workbook(as_error),
    ):
        reading = reading_of(content)
        assert len(reading.settled()) == 3
        assert "“#DIV/0!” is no number, and counts as missing" in texts_of(reading)
