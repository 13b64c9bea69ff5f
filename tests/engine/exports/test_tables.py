import io
import zipfile

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from engine.cautions import Caution
from engine.data.location import Location
from engine.errors import StorageError
from engine.exports import tables
from engine.exports.workbook import SHEET_ROWS
from engine.projection import Projection
from tests.support.analysis import NEPAL, random_walk, three_countries

PROJECTION = three_countries(["female", "male"]).projection
AWKWARD = ["=1+1", "<b>x</b>", "{=A1}", "@home", "-2+3", 'Côte, "d"', "http://x.invalid", "007"]


def test_the_summary_has_the_agreed_columns_and_numpys_quantiles():
    table = tables.summary_table(PROJECTION)
    assert ",".join(table) == "location,code,sex,period,median,lower80,upper80,lower95,upper95,mean"
    rows = table.query("code == 524 and sex == 'male'")
    paths = PROJECTION.find("524", "male").trajectories
    expected = [*np.quantile(paths, [0.5, 0.1, 0.9, 0.025, 0.975], axis=0), paths.mean(axis=0)]
    assert np.allclose(rows.iloc[:, 4:].T, expected)
    assert list(rows["period"])[::5] == ["2015-2020", "2040-2045"]


def test_history_and_other_intervals_can_be_asked_for():
    forecast = random_walk(history=(60, np.nan, 62))
    table = tables.summary_table([forecast], [50], history=True)
    assert list(table)[4:] == ["observed", "median", "lower50", "upper50", "mean"]
    assert list(table["period"][:3]) == ["2000-2005", "2010-2015", "2015-2020"]
    assert list(table["observed"].dropna()) == [60, 62]


def test_trajectories_stream_as_one_table():
    stream = io.StringIO()
    tables.write_csv(tables.trajectory_tables(PROJECTION), stream)
    table = pd.read_csv(io.StringIO(stream.getvalue()))
    assert len(table) == 6 * 400 * 6
    row = table.query("code == 392 and sex == 'male' and trajectory == 7")
    assert np.allclose(row["value"], PROJECTION.find("392", "male").trajectories[6])


def test_cautions_are_given_once_with_whom_they_concern():
    forecasts = (
        *(random_walk(sex=sex, cautions=("HIV.",)) for sex in ("female", "male")),
        random_walk(NEPAL, cautions=("HIV.", "Adjusted.")),
    )
    assert tables.cautions_of(Projection(forecasts, "test", cautions=("Not converged.",))) == [
        "Not converged.",
        "India, Nepal (male): HIV.",
        "Nepal (male): Adjusted.",
    ]


def awkward_table():
    return tables.summary_table([random_walk(Location(name), periods=1) for name in AWKWARD])


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers(tmp_path):
    table, path = awkward_table(), tmp_path / "table.xlsx"
    tables.write_table(table, path, ["=Not converged."])
    book = CalamineWorkbook.from_path(path)
    header, *rows = book.get_sheet_by_name("Table").to_python()
    assert header == list(table)
    assert [row[0] for row in rows] == AWKWARD
    assert np.allclose([row[4:] for row in rows], table.iloc[:, 4:], rtol=1e-14)
    assert book.get_sheet_by_name("Notes").to_python() == [["=Not converged."]]
    sheet = zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml")
    assert b"<f" not in sheet and b"<hyperlink" not in sheet


def test_csv_for_people_defuses_formulas_and_stays_one_table(tmp_path):
    table, path = awkward_table().assign(gain=-1.5), tmp_path / "table.csv"
    tables.write_table([table[:3], table[3:]], path, ["Not converged.", "Adjusted."])
    read = pd.read_csv(path)
    assert list(read["location"]) == ["'=1+1", *AWKWARD[1:3], "'@home", "'-2+3", *AWKWARD[5:]]
    assert list(read["notes"].dropna()) == ["Not converged. | Adjusted."]
    assert np.allclose(read[["median", "gain"]], table[["median", "gain"]], rtol=1e-7)


def test_plain_csv_adds_no_column_and_defuses_formulas_too(tmp_path):
    tables.write_table(awkward_table(), tmp_path / "table.csv", ["A note."], plain=True)
    header, first, *_ = (tmp_path / "table.csv").read_text(encoding="utf-8").splitlines()
    assert header == ",".join(awkward_table())
    assert first.startswith("'=1+1,,male,")


def test_a_table_too_long_for_a_sheet_is_refused_and_the_old_file_kept(tmp_path):
    path = tmp_path / "table.xlsx"
    path.write_text("earlier")
    with pytest.raises(StorageError, match="Save it as CSV"):
        tables.write_table(pd.DataFrame({"value": np.zeros(SHEET_ROWS)}), path)
    assert path.read_text() == "earlier"


def test_the_notes_beside_plain_csv_are_always_those_of_the_table(tmp_path):
    for notes, text in (([], None), (["Not converged.", "É"], "Not converged.\nÉ\n"), ([], "")):
        tables.write_table(awkward_table(), tmp_path / "table.csv", notes, plain=True)
        beside = tmp_path / "table.notes.txt"
        assert (beside.read_text(encoding="utf-8") if beside.exists() else None) == text


def test_cautions_that_concern_many_are_said_once():
    def cautions(n):
        low = Caution(f"{n} years low.", short="Low.")
        return (*[low] * (n < 10), *["Wide."] * (n != 3))

    forecasts = [random_walk(Location(f"L{n}", n), cautions=cautions(n)) for n in range(40)]
    projection = Projection(tuple(forecasts), "Model")
    low = f"{', '.join(f'L{n}' for n in range(10))}: Low."
    assert tables.cautions_of(projection) == [low, "All locations but L3 (male): Wide."]
    assert tables.cautions_of(projection, forecasts[3:4]) == ["L3: 3 years low."]
