# ruff: noqa: E501  (the lines of sample files and of their output stay whole)
import pytest

from lifegui.cli import main
from tests.support.data import xlsx

HEADER = "location,code,sex,age,period,measure,value\n"


@pytest.fixture
def read(tmp_path, capsys):
    def run(content, *flags):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return (main(["read", str(path), *flags]), *capsys.readouterr())

    return run


def test_it_prints_the_long_table_in_the_order_of_names(read):
    text = 'Life expectancy\nname,sex,1990-1995,2095-2100\nSweden,F,80.8,93\n"Nord, ""Ost""",M,70,80\nPeru,M,65,85'
    status, out, err = read(text)
    assert status == 0 and "projections are cut off" in err
    assert (
        out
        == HEADER
        + '"Nord, ""Ost""",,male,0,1990-1995,ex,70\nPeru,604,male,0,1990-1995,ex,65\nSweden,752,female,0,1990-1995,ex,80.8\n'
    )
    assert read(text, "--sex", "female", "--projections")[1].count("Sweden") == 2


@pytest.mark.parametrize(
    ("content", "flags", "row"),
    [
        ("year,e0\n1990,74.8", ["--sex", "male"], "male,0,1990,ex,74.8"),
        ("year,male\n1990,74.8", ["--measure", "ex"], "male,0,1990,ex,74.8"),
        ("age,male e0\n0,74.8", ["--year", "1990-1995"], "male,0,1990-1995,ex,74.8"),
        ("year,age,male qx\n1990,0,7", ["--per", "1000"], "male,0,1990,qx,0.007"),
        ("year;age;male deaths\n1990;0;1.234", ["--decimal", "comma"], "male,0,1990,deaths,1234"),
        ("year,sex,e0\n1990,1,74.8", ["--sex-label", "1=male"], "male,0,1990,ex,74.8"),
        ("Male e0\nname,year,old,new\nSweden,1990,74,75", ["--column", "NEW"], "male,0,1990,ex,75"),
        (
            "name,year,by,male e0\nSweden,1990,p,74\nSweden,1990,q,75",
            ["--where", "by=q"],
            "male,0,1990,ex,75",
        ),
        ("year,male life expectancy\n1990,19.3", ["--at-age", "60"], "male,60,1990,ex,19.3"),
        ("year,male e0\n1990,74.8\n1991,749", ["--skip-bad-cells"], "male,0,1990,ex,74.8"),
        (
            xlsx(Old=[["year", "male e0"], [1990, 74]], New=[["year", "male e0"], [1990, 75]]),
            ["--sheet", "New"],
            "male,0,1990,ex,75",
        ),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_refusal_names_the_flag_that_answers_it(read, content, flags, row):
    status, out, err = read(content)
    assert (status, out) == (2, "") and flags[0] in err and err.count("\n") == 1
    assert read(content, *flags, "--country", "Sweden")[:2] == (0, f"{HEADER}Sweden,752,{row}\n")


def test_out_saves_the_table_but_never_over_the_source(read, tmp_path):
    text = "name,1990\nPeru,65"
    flags = ("--sex", "male", "--measure", "ex", "--out")
    assert read(text, *flags, str(tmp_path / "out.csv"))[:2] == (0, "")
    assert (tmp_path / "out.csv").read_text() == HEADER + "Peru,604,male,0,1990,ex,65\n"
    assert read(text, *flags, str(tmp_path / "table.csv"))[0] == 2
    assert (tmp_path / "table.csv").read_text() == text


def test_any_table_can_be_explained_and_its_layout_remembered(read):
    text = "Qa;Zu;Vok;Xil;Bru\nSvedija;{};11;74,8;80,4"
    holds = ["A=location", "Zu=year", "C=nothing", "D=male,ex", "Bru=female,ex"]
    flags = [*(f"--holds={each}" for each in holds), "--label", "Svedija=Sweden"]
    table = HEADER + "Sweden,752,female,0,{0},ex,80.4\nSweden,752,male,0,{0},ex,74.8\n"
    status, out, err = read(text.format(1990), *flags)
    assert (status, out) == (0, table.format(1990))
    assert "2 numbers read, 1 left out: 1 by your choice (“Vok”)" in err
    assert read(text.format(1991))[0] == 2
    read(text.format(1990), *flags, "--remember")
    assert read(text.format(1991))[:2] == (0, table.format(1991))
    assert read(text.format(1991), "--afresh")[0] == 2


def test_a_saved_name_is_no_formula(read, tmp_path):
    text, saved = "name,year,female e0\n=1+1,2000,70", tmp_path / "out.csv"
    assert read(text)[1] == HEADER + "=1+1,,female,0,2000,ex,70\n"
    assert read(text, "--out", str(saved))[0] == 0
    assert saved.read_text() == HEADER + "'=1+1,,female,0,2000,ex,70\n"


def test_errors_get_a_column_on_request(read):
    text = "country,year,male e0\nPeru,1990,63.2 ± 0.98\nPeru,2000,68"
    rows = ("Peru,604,male,0,1990,ex,63.2", "Peru,604,male,0,2000,ex,68")
    assert read(text)[:2] == (0, HEADER + "\n".join(rows) + "\n")
    status, out, err = read(text, "--errors")
    assert (status, out) == (2, "") and "--errors-are 95" in err
    out = read(text, "--errors", "--errors-are", "95")[1]
    assert out.splitlines() == [f"{HEADER.strip()},se", f"{rows[0]},0.500009", f"{rows[1]},"]
    assert read(out, "--errors")[1] == out
