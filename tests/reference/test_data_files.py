"""Every real file opens with the values of its cells, or gets a question or refusal with the cause.

The expected values are read here by other means, with the layout of each file spelled out.
"""

import csv
import re

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from engine.data.calendar import Period, Timeline
from engine.errors import DataError
from engine.loading import load_panel, load_population, read_files
from engine.reading.choices import Choices, SheetChoices
from tests.support.data import as_dict

SEX = {"F": "female", "M": "male", "T": "both"}


@pytest.fixture
def data(shared):
    return shared / "data"


def rows_of(path, delimiter=",", encoding="utf-8-sig"):
    with path.open(encoding=encoding, newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


def records_of(path, delimiter=","):
    header, *rows = rows_of(path, delimiter)
    return [dict(zip(header, row, strict=False)) for row in rows]


def sheets_of(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python(False) for name in book.sheet_names}


def read(path, **options):
    return as_dict(read_files([path], **options)[0])


def of(values, place):
    return {key[1:]: value for key, value in values.items() if key[0] == place}


def assert_same_apart_from_places(values, expected):
    """`expected` lists (sex, age, period, value) for all locations."""
    assert sorted((*key[1:4], value) for key, value in values.items()) == sorted(expected)


def test_bayeslife_files(data):
    paths = [path for path in sorted(data.glob("wpp*/*.txt")) if path.name != "UNlocations.txt"]
    assert len(paths) >= 18
    for path in paths:
        measure, letter = re.match("(e0|mx|pop)([FM])", path.name).groups()
        measure = {"e0": "ex", "pop": "population"}.get(measure, measure)
        expected = {
            (
                int(row["country_code"]),
                SEX[letter],
                int(re.match(r"\d+", row.get("age", "0"))[0]),
                period,
                measure,
            ): float(text)
            for row in records_of(path, "\t")
            for period, text in row.items()
            if period[0].isdigit() and text not in ("", "NA")
        }
        assert read(path) == expected, path


def test_lists_of_locations_are_refused_as_such(data):
    for year in (2008, 2019, 2024):
        with pytest.raises(DataError, match="a list of locations"):
            read(data / f"wpp{year}" / "UNlocations.txt")


HMD_CODES = {"BGR": 100, "CAN": 124, "EST": 233, "HUN": 348, "JPN": 392, "LTU": 440, "LVA": 428}
HMD_CODES |= {"RUS": 643, "SWE": 752, "UKR": 804, "USA": 840, "GBRTENW": "England and Wales"}


def test_hmd_files_by_age(data):
    paths = sorted(data.glob("hmd/*.[DEM]*_?x1.txt"))
    assert len(paths) == 22
    for path in paths:
        country, kind = re.match(r"(\w+)\.([A-Za-z]+)", path.name).groups()
        measure = {"Deaths": "deaths", "Exposures": "exposure", "Mx": "mx"}[kind]
        rows = [line.split() for line in path.read_text().splitlines()[3:] if line.strip()]
        expected = {
            (HMD_CODES[country], sex, int(age.rstrip("+").split("-")[0]), year, measure): float(
                text
            )
            for year, age, *texts in rows
            for sex, text in zip(SEX.values(), texts, strict=True)
            if text != "."
        }
        assert read(path) == expected, path


def test_hmd_life_table(data):
    path = data / "hmd/GBR_NP.fltper_1x1.txt"
    rows = [line.split() for line in path.read_text().splitlines()[3:]]
    assert read(path) == {
        (826, "female", int(row[1].rstrip("+")), row[0], measure): float(row[column])
        for row in rows
        for measure, column in (("mx", 2), ("qx", 3), ("ex", 9))
    }


def test_hmd_life_expectancy(data):
    def expected(rows):
        return [
            (sex, 0, row[-4], float(text))
            for row in rows
            for sex, text in zip(SEX.values(), row[-3:], strict=True)
            if text != "."
        ]

    for name in ("USA", "ALL"):
        path = data / f"hmd/{name}.E0per.txt"
        rows = [line.split() for line in path.read_text().splitlines()[3:] if line.strip()]
        values = read(path)
        assert_same_apart_from_places(values, expected(rows))
    for label, place in (
        ("DEUTNP", 276),
        ("FRATNP", 250),
        ("GBR_NP", 826),
        ("GBR_SCO", "Scotland"),
    ):
        assert of(values, place) == {
            (*e[:3], "ex"): e[3] for e in expected(r for r in rows if r[0] == label)
        }


def test_un_workbooks(data):
    for sex in ("female", "male"):
        path = data / f"downloads/wpp2019_e0_{sex}.xlsx"
        sheets = sheets_of(path)
        assert read(path) == {
            (int(row[4]), sex, 0, period, "ex"): value
            for rows in (sheets["ESTIMATES"], sheets["MEDIUM VARIANT"])
            for row in rows[17:]
            for period, value in zip(rows[16][7:], row[7:], strict=True)
            if value != "..."
        }


def test_un_long_file(data):
    path = data / "downloads/wpp2019_period_indicators_medium.csv"
    assert read(path) == {
        (int(row["LocID"]), sex, 0, row["Time"], "ex"): float(row[column])
        for row in records_of(path)
        for sex, column in (("both", "LEx"), ("male", "LExMale"), ("female", "LExFemale"))
        if row[column]
    }


@pytest.mark.parametrize(
    "names",
    [("wpp2019_e0_female.xlsx", "wpp2019_e0_male.xlsx"), ("wpp2019_period_indicators_medium.csv",)],
)
def test_un_downloads_give_the_series_of_the_bayeslife_files(data, names):
    expected = load_panel([data / "wpp2019/e0F.txt", data / "wpp2019/e0M.txt"])
    panel = load_panel([data / "downloads" / name for name in names])
    assert panel.timeline == expected.timeline == Timeline(1950, 5, 14, 5)
    assert set(panel.locations) == set(expected.locations) and len(panel.locations) == 201
    ordered = panel.with_rows([panel.row(place.key) for place in expected.locations])
    for sex in ("female", "male"):
        np.testing.assert_allclose(ordered.values[sex], expected.values[sex], rtol=0, atol=0.00501)
    assert any("2020-2025 to 2095-2100 count as projections" in note for note in panel.notes)


def test_un_data_portal(data):
    path = data / "downloads/un_dataportal_POPULATION_layout_only.csv"
    expected = {
        (947, "both", int(row["AgeStart"]), row["Time"], "population"): float(row["Value"])
        for row in records_of(path)
    }
    assert read(path) == expected
    with pytest.raises(DataError, match="holds population, and no life expectancy"):
        load_panel([path])


@pytest.mark.parametrize(
    ("name", "header"),
    [("worldbank_wdi_e0_total_en.csv", 4), ("worldbank_databank_e0_decimal_comma_edited.csv", 0)],
)
def test_world_bank(data, name, header):
    rows = rows_of(data / "downloads" / name)[header:]
    cells = [
        (row[1], year, float(text.replace(",", ".")))
        for row in rows[1:]
        for year, text in zip(rows[0][4:], row[4:], strict=True)
        if text not in ("", "..")
    ]
    values = read(data / "downloads" / name)
    assert_same_apart_from_places(values, [("both", 0, year, value) for _, year, value in cells])
    for letters, code in (("PRK", 408), ("COD", 180), ("COG", 178), ("NAM", 516)):
        assert of(values, code) == {("both", 0, y, "ex"): v for c, y, v in cells if c == letters}
    assert all(place.code for place in load_panel([data / "downloads" / name]).locations)


def test_eurostat_bulk_file(data):
    path = data / "downloads/eurostat_demo_mlexpec_native_flags.tsv"
    header, *rows = rows_of(path, "\t")
    places = {
        "DE_TOT": 276,
        "DE": "Germany (West until 1990)",
        "ES": 724,
        "FR": 250,
        "IT": 380,
        "PT": 620,
    }
    assert read(path) == {
        (
            places[geo],
            SEX[sex],
            0 if age == "Y_LT1" else int(age.lstrip("Y_GE")),
            year.strip(),
            "ex",
        ): float(text.split()[0])
        for (_, sex, age, geo), row in ((row[0].split(","), row) for row in rows)
        for year, text in zip(header[1:], row[1:], strict=True)
        if text[0] != ":"
    }


def test_eurostat_sdmx(data):
    path = data / "downloads/eurostat_demo_mlexpec_sdmx_e0.csv"
    rows = [row for row in records_of(path) if row["OBS_VALUE"]]
    cells = {
        (
            row["geo"].split(" including")[0],
            SEX[row["sex"][0]],
            0,
            row["TIME_PERIOD"],
            float(row["OBS_VALUE"]),
        )
        for row in rows
    }
    values = read(path)
    assert_same_apart_from_places(values, [cell[1:] for cell in cells])
    assert values[412, "both", 0, "2016", "ex"] == 78.6


def test_eurostat_workbook(data):
    path = data / "downloads/eurostat_tps00205_databrowser.xlsx"
    rows = sheets_of(path)["Sheet 1"]
    cells = [
        ("both", 0, year, value)
        for row in rows[11:]
        for year, value in zip(rows[9], row, strict=True)
        if isinstance(value, float)
    ]
    values = read(path)
    assert_same_apart_from_places(values, cells)
    assert values[56, "both", 0, "2014", "ex"] == 81.1
    assert all(place.code for place in load_panel([path]).locations)


def test_who(data):
    path = data / "downloads/who_gho_odata_WHOSIS_000001.csv"
    sexes = {"SEX_MLE": "male", "SEX_FMLE": "female", "SEX_BTSX": "both"}
    rows = records_of(path)
    values = read(path)
    assert_same_apart_from_places(
        values,
        [
            (
                sexes[r["DisaggregatingDimension1ValueCode"]],
                0,
                r["TimeDim"],
                float(r["NumericValue"]),
            )
            for r in rows
        ],
    )
    assert values[706, "male", 0, "2008", "ex"] == 48.03754
    countries = {
        row["SpatialDimensionValueCode"] for row in rows if row["SpatialDimension"] == "COUNTRY"
    }
    assert len(load_panel([path]).locations) == len(countries)


@pytest.mark.parametrize(("name", "sexes"), [("", ["both"]), ("_by_sex", ["female", "male"])])
def test_our_world_in_data(data, name, sexes):
    path = data / f"downloads/owid_life_expectancy{name}.csv"
    rows = rows_of(path)[1:]
    values = read(path)
    assert_same_apart_from_places(
        values,
        [(sex, 0, r[2], float(v)) for r in rows for sex, v in zip(sexes, r[3:], strict=True) if v],
    )
    assert values[4, sexes[0], 0, "1950", "ex"] == float(rows[0][3])
    uncoded = {place.name for place in load_panel([path]).locations if place.code is None}
    assert uncoded == {"England and Wales", "Scotland", "Northern Ireland"}


def test_gapminder(data):
    path = data / "downloads/gapminder_life_expectancy_years.csv"
    with pytest.raises(DataError, match="does not state the sex"):
        read(path)
    header, *rows = rows_of(path)
    cells = [
        ("both", 0, year, float(text))
        for row in rows
        for year, text in zip(header[1:], row[1:], strict=True)
        if text
    ]
    assert_same_apart_from_places(read(path, sex="both"), cells)
    panel = load_panel([path], "both")
    assert panel.timeline[-1].end < 2020 and "count as projections" in panel.notes[0]
    assert all(place.code for place in panel.locations)


def test_destatis(data):
    path = data / "downloads/destatis_12621-0002.csv"
    rows = rows_of(path, ";", "latin-1")
    assert read(path) == {
        (
            276,
            "male" if row[0] == "männlich" else "female",
            int(row[1].split()[0]),
            f"{label[:4]}-{int(label[:4]) + 2}",
            "ex",
        ): float(text.replace(",", "."))
        for row in rows[7:-3]
        for label, text in zip(rows[6][2:], row[2:], strict=True)
        if text != "-"
    }


@pytest.mark.parametrize(
    ("name", "measure", "per"), [("t69_ex_by_age", "ex", 1), ("qx_per_100000", "qx", 1e5)]
)
def test_insee(data, name, measure, per):
    path = data / f"downloads/insee_{name}.xlsx"
    assert read(path) == {
        (250, "female" if title[-1] == "f" else "male", age, f"{row[0]:.0f}", measure): value / per
        for title, rows in sheets_of(path).items()
        for row in rows
        if isinstance(row[0], float)
        for age, value in enumerate(row[1:])
        if isinstance(value, float)
    }


def test_ons(data):
    path = data / "downloads/ons_national_life_tables_uk.xlsx"
    assert read(path) == {
        (826, sex, int(row[0]), title, measure): row[first + offset]
        for title, rows in sheets_of(path).items()
        if title[0].isdigit()
        for row in rows[7:108]
        for sex, first in (("male", 1), ("female", 7))
        for measure, offset in (("mx", 0), ("qx", 1), ("ex", 4))
    }


def test_us_states(data):
    path = data / "downloads/subnational_us_states_2020.csv"
    with pytest.raises(DataError, match=r"has no year.*--year 2020"):
        read(path)
    choices = Choices(SheetChoices(period=Period(2020, 2020)))
    assert read(path, choices=choices) == {
        (
            840 if row["State"] == "United States" else row["State"],
            SEX[row["Sex"][0]],
            0,
            "2020",
            "ex",
        ): float(row["LE"])
        for row in records_of(path)
    }
    assert {
        p.parent
        for p in load_panel([path], choices=choices, wanted="areas").locations
        if p.kind == "area"
    } == {840}


def test_subnational_template(data):
    path = data / "downloads/subnational_bayeslife_template.txt"
    with pytest.raises(DataError, match="does not state the sex"):
        read(path)
    rows = records_of(path, "\t")
    assert read(path, sex="female") == {
        (row["name"], "female", 0, period, "ex"): float(text)
        for row in rows
        for period, text in row.items()
        if period[0].isdigit() and text
    }
    places = load_panel([path], "female", wanted="areas").locations
    assert [(p.parent, p.code) for p in places] == [
        (int(r["country_code"]), int(r["reg_code"])) for r in rows
    ]


@pytest.mark.parametrize(
    ("rates", "published", "tolerance"),
    [
        (["downloads/insee_qx_per_100000.xlsx"], "downloads/insee_t69_ex_by_age.xlsx", 0.05),
        (["wpp2024/mxF5.txt"], "wpp2024/e0F5.txt", 0.15),
    ],
)
def test_life_tables_give_the_published_life_expectancy(data, rates, published, tolerance):
    derived, expected = load_panel([data / name for name in rates]), load_panel([data / published])
    assert derived.locations == expected.locations
    for sex, values in derived.on_timeline(expected.timeline).values.items():
        errors = np.abs(values - expected.values[sex])
        assert np.isfinite(errors).sum() > 50 and np.nanmax(errors) < tolerance


def test_hmd_rates_give_the_life_expectancy_of_their_own_table(data):
    path = data / "hmd/GBR_NP.fltper_1x1.txt"
    derived = load_panel([path], choices=Choices(SheetChoices(column="mx")))
    assert "computed by life table" in derived.notes[-1]
    np.testing.assert_allclose(
        derived.values["female"], load_panel([path]).values["female"], atol=0.05
    )


def test_a_supplemental_file_extends_the_main_one(data):
    main = load_panel([data / "wpp2019/e0F.txt"])
    both = load_panel([data / "wpp2019/e0F.txt", data / "wpp2019/e0F_supplemental.txt"])
    assert both.locations == main.locations and both.timeline[0].label == "1750-1755"
    np.testing.assert_array_equal(
        both.on_timeline(main.timeline).values["female"], main.values["female"]
    )
    assert both.values["female"][both.row("36"), both.timeline.index(Period(1945, 1950))] == 71.03


def test_the_uns_medians_are_a_projection_and_no_observations(data):
    for year, first in ((2019, "2020-2025"), (2024, "2024")):
        path = data / f"wpp{year}/e0Fproj.txt"
        assert load_panel([path], wanted="projection").timeline[0].label == first
        with pytest.raises(DataError, match="only projections"):
            load_panel([path])


def test_population_is_summed_over_ages(data):
    path = data / "wpp2008/popM.txt"
    counts = load_population([path])
    india = [place.code for place in counts.locations].index(356)
    expected = sum(
        float(row["2010"]) for row in records_of(path, "\t") if row["country_code"] == "356"
    )
    assert counts.years[-1] == 2010 and counts.counts["male"][india, -1] == pytest.approx(expected)
