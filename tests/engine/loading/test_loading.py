import numpy as np
import pytest

from engine.data.calendar import Timeline
from engine.data.observed.tidy import wide_table
from engine.data.panel import Inclusion
from engine.errors import DataError
from engine.exports.tables import write_table
from engine.loading import load_mortality, load_panel, load_population
from engine.storage.library_template import write_template
from tests.support.data import values_of, xlsx

BAYESLIFE = """country_code\tname\t2005-2010\t2010-2015\t2015-2020\tlast.observed\tinclude_code
900\tWorld\t70\t71\t72\t2018\t-1
752\tSweden\t83\t83.7\t84.4\t2018\t2
404\tKenya\t60\tNA\t68.5\t2018\t3
604\tPeru\t76\t77.8\t79.2\t2017\t1
20\tAndorra\t84\t85\t86\tNA\t0
"""


@pytest.fixture
def file(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def by_age(heading, value, ages=range(101), years=(2000, 2001)):
    rows = (f"Sweden,female,{year},{age},{value(age)}" for year in years for age in ages)
    return "\n".join([f"country,sex,year,age,{heading}", *rows])


def test_bayeslifes_layout(file):
    panel = load_panel([file("e0F.txt", BAYESLIFE)])
    assert [place.code for place in panel.locations] == [752, 404, 604, 20]
    assert panel.timeline == Timeline(2005, 5, 3, 5)
    assert panel.inclusions == (
        Inclusion.INFORM,
        Inclusion.HIV_EPIDEMIC,
        Inclusion.PROJECT_ONLY,
        Inclusion.LEAVE_OUT,
    )
    expected = [[83, 83.7, 84.4], [60, np.nan, 68.5], [76, 77.8, np.nan], [84, 85, 86]]
    np.testing.assert_array_equal(panel.values["female"], expected)


def test_an_unknown_include_code_is_refused(file):
    with pytest.raises(DataError, match="row 3, column G: an include_code must be"):
        load_panel([file("e0F.txt", BAYESLIFE.replace("\t2\n", "\t7\n"))])


def test_sex_names_a_silent_file_and_selects_from_others(file):
    assert load_panel([file("mine.txt", BAYESLIFE)], "male").sexes == ("male",)
    paths = [file("e0F.txt", BAYESLIFE), file("e0M.txt", BAYESLIFE)]
    assert load_panel(paths, "male").sexes == ("male",)
    with pytest.raises(DataError, match="nothing for males, only for females"):
        load_panel([file("titled.txt", "Female life expectancy\n" + BAYESLIFE)], "male")
    corrected = load_panel(paths[:1], "male")
    assert corrected.sexes == ("male",) and "although the name says female" in corrected.notes[0]


def test_two_files_that_contradict_each_other_are_refused(file):
    paths = [file("a.txt", BAYESLIFE), file("b.txt", BAYESLIFE.replace("83.7", "78"))]
    with pytest.raises(DataError, match=r"83\.7 in a\.txt.* 78 in b\.txt"):
        load_panel(paths, "female")


def test_uneven_years_of_a_world_keep_the_longest_even_run_and_name_the_rest(file):
    rows = "".join(f"{code},45,49,55,58,62,68\n" for code in (4, 8, 12, 24, 32, 36, 40, 50, 56, 76))
    panel = load_panel([file("e0F.csv", "country_code,1950,1960,1970,1975,1980,1990\n" + rows)])
    assert panel.timeline == Timeline(1950, 10, 5)
    assert "Left out: 1975" in panel.notes[0]


def test_a_constant_rate_gives_its_inverse_as_life_expectancy_from_every_kind_of_file(file):
    deaths, persons = file("d.csv", by_age("deaths", lambda _: 20)), lambda _: 1000
    for paths in (
        [file("m.csv", by_age("death rate", lambda _: 0.02))],
        [file("m.csv2", by_age("deaths per 1000", lambda _: 20))],
        [file("q.csv", by_age("qx", lambda _: 0.02 / 1.01))],
        [deaths, file("e.csv", by_age("exposure", persons))],
        [deaths, file("p.csv", by_age("population (thousands)", lambda _: 1))],
        [file("abridged.csv", by_age("mx", lambda _: 0.02, (0, 1, *range(5, 90, 5))))],
    ):
        np.testing.assert_allclose(load_panel(paths).values["female"], 50, atol=0.1)
        np.testing.assert_allclose(load_mortality(paths)[0].rates[1:], 0.02, rtol=1e-6)


def test_counts_are_summed_into_the_age_groups_that_both_files_have(file):
    deaths = file("d.csv", by_age("deaths", lambda _: 50, (0, 1, "5-9", "10+")))
    (mortality,) = load_mortality(
        [deaths, file("e.csv", by_age("exposure", lambda _: 100, range(20)))]
    )
    assert mortality.ages.tolist() == [0, 1, 5, 10]
    assert mortality.exposures[:, 0].tolist() == [100, 400, 500, 1000]


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ([by_age("mx", lambda _: 0.02, range(60))], "do not cover all ages"),
        ([by_age("mx", lambda _: 0.02, range(50, 101))], "do not cover all ages"),
        ([by_age("deaths", lambda _: 20)], "Open deaths and exposures together"),
        ([by_age("deaths", lambda _: 20), by_age("exposure", lambda _: 1)], "Check the units"),
        (
            [by_age("deaths", lambda _: 20), by_age("exposure", lambda _: 999, years=[1990])],
            "same place, sex and years",
        ),
        ([by_age("life expectancy", lambda _: 20, [60, 65])], "at age 60 and 65, but not at birth"),
        (["name,sex,year,e0\nWorld,male,2000,64"], "only aggregates"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_gives_no_life_expectancy_at_birth_says_why(file, texts, cause):
    with pytest.raises(DataError, match=cause):
        load_panel([file(f"{index}.csv", text) for index, text in enumerate(texts)])


def test_a_year_with_a_missing_rate_has_no_life_expectancy_and_that_is_told(file):
    panel = load_panel(
        [file("m.csv", by_age("mx", lambda _: 0.02).replace("2001,40,0.02", "2001,40,"))]
    )
    assert panel.timeline.labels == ["2000"]
    assert any("1 life table lacks rates" in note for note in panel.notes)


@pytest.mark.parametrize(
    "header", ["code,weight", "country_code,population", "country,share", "iso3,w", ""]
)
def test_bare_weights(file, header):
    counts = load_population([file("w.csv", f"{header}\n4,10.5\n356,1200\n")])
    assert [place.code for place in counts.locations] == [4, 356] and counts.years.size == 0
    assert counts.counts["both"].tolist() == [[10.5], [1200]]


def test_areas_of_the_country_in_the_title(file):
    panel = load_panel(
        [
            file(
                "a.csv", "Female life expectancy in Belgium\nname,2019\nLuxembourg,82.5\nNamur,82.6"
            )
        ],
        wanted="areas",
    )
    assert [(p.name, p.kind, p.parent) for p in panel.locations] == [
        ("Luxembourg", "area", 56),
        ("Namur", "area", 56),
    ]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_exported_table_reads_back(file, tmp_path, suffix):
    panel = load_panel(
        [file("e0F.txt", BAYESLIFE), file("e0M.txt", BAYESLIFE.replace("83.7", "80"))]
    )
    write_table(wide_table(panel), tmp_path / f"out{suffix}", panel.notes)
    again = load_panel([tmp_path / f"out{suffix}"])
    assert (again.locations, again.inclusions) == (panel.locations, panel.inclusions)
    np.testing.assert_equal(again.values, panel.values)


def test_the_template_reads_once_it_is_filled_in(tmp_path):
    from python_calamine import CalamineWorkbook

    write_template(tmp_path / "t.xlsx")
    with pytest.raises(DataError, match="has no column of values"):
        load_panel([tmp_path / "t.xlsx"])
    book = CalamineWorkbook.from_path(tmp_path / "t.xlsx")
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    rows = sheets["Life expectancy"]
    rows[1][0], rows[41][2:4], rows[42][2] = "Sweden", [80.4, 74.8], 80.5
    assert values_of(xlsx(**sheets)) == {
        (752, "female", 0, "1990", "ex"): 80.4,
        (752, "male", 0, "1990", "ex"): 74.8,
        (752, "female", 0, "1991", "ex"): 80.5,
    }
