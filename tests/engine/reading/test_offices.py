"""Layouts of statistical offices, each with a feature of its own. The values are made up."""

from pathlib import Path

import pytest

from tests.support.data import SWEDEN, values_of, xlsx

FEMALE, MALE = (752, "female", 0, "1990"), (752, "male", 0, "1990")
E0 = {(*FEMALE, "ex"): 80.4, (*MALE, "ex"): 74.8}
WITH_BOTH = E0 | {(752, "both", 0, "1990", "ex"): 77.6}
WITH_QX = E0 | {(*FEMALE, "qx"): 0.005, (*MALE, "qx"): 0.007}


def by_sex(header, row, female="Female", male="Male"):
    return "\n".join([header, row.format(female, 80.4), row.format(male, 74.8)])


LAYOUTS = {
    "UN Data Portal, whose author is a Population Division": (
        by_sex(
            "IndicatorName,Author,Location,Time,Sex,Value",
            "Life expectancy at birth,United Nations Population Division,Sweden,1990,{},{}",
        ),
        E0,
    ),
    "UNdata, with urban beside total": (
        by_sex("Country or Area,Year,Area,Sex,e0", "Sweden,1990,Total,{},{}")
        + "\nSweden,1990,Urban,Male,75.1",
        E0,
    ),
    "WHO, with the bounds of an amount": (
        by_sex(
            "DIM_TIME,IND_NAME,GEO_NAME_SHORT,DIM_SEX,AMOUNT_N,AMOUNT_NL,AMOUNT_NU",
            "1990,Life expectancy (at birth),Sweden,{},{},70.123,85.123",
        ),
        E0,
    ),
    "Eurostat's life table, by code": (
        by_sex("indic_de,sex,age,geo\\time\t1990", "LIFEXP,{},Y_LT1,SE\t{}", "F", "M")
        + "\nSURVIVORS,F,Y_LT1,SE\t100000",
        E0,
    ),
    "OECD.Stat, whose total population is both sexes": (
        by_sex("Variable,Measure,Country,Year,Value", "{} at birth,Years,Sweden,1990,{}")
        + "\nTotal population at birth,Years,Sweden,1990,77.6"
        + "\nFemale at birth,Difference female-male (years),Sweden,1990,5.6",
        WITH_BOTH,
    ),
    "Statistics Norway": (
        by_sex("kjønn;alder;år;Forventet gjenstående levetid", "{};0 år;1990;{}", "Kvinner", "Menn")
        + "\nBegge kjønn;0 år;1990;77.6",
        WITH_BOTH,
    ),
    "Statistics Netherlands": (
        by_sex("Geslacht;Perioden;Levensverwachting", "{};1990;{}", "Vrouwen", "Mannen")
        + "\nTotaal mannen en vrouwen;1990;77.6",
        WITH_BOTH,
    ),
    "Statistics Sweden, per mille": (
        "kön,ålder,år,Dödsrisker (promille),Återstående medellivslängd\n"
        "kvinnor,0 år,1990,5.0,80.4\nmän,0 år,1990,7.0,74.8",
        WITH_QX,
    ),
    "ABS, with a row of units": (
        xlsx(
            Table=[
                ["", "", "Males", "", "Females"],
                ["Year", "Age", "qx", "ex", "qx", "ex"],
                ["", "", "rate", "years", "rate", "years"],
                [1990, 0, 0.007, 74.8, 0.005, 80.4],
            ]
        ),
        WITH_QX,
    ),
    "US Social Security, with an actuary's columns": (
        "Mortality probabilities, females\nYear,x,q(x),T(x),e(x),D(x),M(x),N(x),12a(x)\n"
        "1990,0,0.005,8040000,80.4,100000,17000,3600000,430.5",
        {(*FEMALE, "qx"): 0.005, (*FEMALE, "ex"): 80.4},
    ),
    "the whole population beside the urban": (
        "Life expectancy at birth\nYear,Total population,,Urban population,\n"
        ",Men,Women,Men,Women\n1990,74.8,80.4,75.1,80.6",
        E0,
    ),
    "a period in two columns": (
        "Year1,Year2,Male e0\n1990,1992,74.8",
        {(752, "male", 0, "1990-1992", "ex"): 74.8},
    ),
    "censuses, and a difference that spells a country's code": (
        "Life expectancy\nYear,M,F,F-M\nCensus 1990,74.8,80.4,5.6",
        E0,
    ),
}


@pytest.mark.parametrize("office", LAYOUTS)
def test_layout(office):
    content, expected = LAYOUTS[office]
    assert values_of(content, "Sweden.csv") == pytest.approx(expected)


def test_eurostats_deaths_are_known_by_the_name_of_their_table():
    text = "unit,sex,age,geo\\time\t1990\nNR,F,TOTAL,SE\t44740\nNR,F,Y_LT1,SE\t306"
    assert values_of(text, "estat_demo_magec.tsv") == {(*FEMALE, "deaths"): 306}


def test_a_workbook_of_excel_97():
    """It has a cover, a merged heading above each sex, and one number stored as text."""
    path = Path(__file__).with_name("excel_97.xls")
    assert values_of(path.read_bytes(), path.name) == SWEDEN


def test_official_names_in_french_and_spanish():
    codes = {
        "Corée, République de": 410,
        "Corée, République démocratique de": 408,
        "Congo, República del": 178,
        "Congo, República Democrática del": 180,
        "Egipto, República Árabe de": 818,
    }
    text = "Country;Year;Female e0\n" + "\n".join(
        f"{n};1990;{c / 50 + 60}" for n, c in codes.items()
    )
    expected = {(code, "female", 0, "1990", "ex"): code / 50 + 60 for code in codes.values()}
    assert values_of(text) == expected
