# ruff: noqa: E501  (the lines of sample files and of their output stay whole)
"""Layouts of publishers whose real files are not at hand. The values are made up."""

import gzip

import pytest

from tests.support.data import SWEDEN, as_dict, reading_of, texts_of, values_of, xlsx, zipped

WPP_COLUMNS = (
    "SortOrder,LocID,Notes,ISO3_code,ISO2_code,SDMX_code,LocTypeID,LocTypeName,ParentID,Location,"
    "VarID,Variant,Time,TPopulation1Jan,TPopulation1July,TPopulationMale1July,"
    "TPopulationFemale1July,PopDensity,PopSexRatio,MedianAgePop,NatChange,NatChangeRT,PopChange,"
    "PopGrowthRate,DoublingTime,Births,Births1519,CBR,TFR,NRR,MAC,SRB,Deaths,DeathsMale,"
    "DeathsFemale,CDR,LEx,LExMale,LExFemale,LE15,LE15Male,LE15Female,LE65,LE65Male,LE65Female,"
    "InfantDeaths,IMR,LBsurvivingAge1,Under5Deaths,Q5,Q0040,Q0040Male,Q1560Female,NetMigrations,CNMR"
)
WPP_PLACES = (
    "1,900,,,,1,1,World,0,World",
    ",1803,,,,,,,,ADB region: Central and West Asia",
    "9,752,21,SWE,SE,752,4,Country/Area,924,Sweden",
    "10,516,,NAM,NA,516,4,Country/Area,913,Namibia",
)


def wpp_long():
    figures = (
        "8500.5,8558.8,4228.1,4330.7,20.9,97.6,37.4,28.7,3.4,63.5,0.74,93.6,123.9,3.9,14.5,2.13,1.02,"
        "28.6,105.4,95.1,49.0,46.1,11.1,77.6,74.8,80.4,63.3,60.6,66.0,17.3,15.3,19.0,"
        "0.7,6.0,123.2,0.9,7.1,26.5,34.0,65.2,34.8,4.1"
    )
    years = (2022, 2023, 2024, 2100)
    rows = [f"{place},2,Medium,{year},{figures}" for place in WPP_PLACES for year in years]
    return "\n".join([WPP_COLUMNS, *rows, f"{WPP_PLACES[2]},2,Medium,2101,9000.1"])


@pytest.mark.parametrize("name", ["WPP2024_Demographic_Indicators_Medium.csv.gz", "download.gz"])
def test_the_uns_long_file(name):
    reading = reading_of(gzip.compress(wpp_long().encode()), name)
    values = as_dict(reading.settled().observed().without_aggregates())
    expected = {
        ("both", 0, "ex"): 77.6,
        ("male", 0, "ex"): 74.8,
        ("female", 0, "ex"): 80.4,
        ("both", 15, "ex"): 63.3,
        ("male", 15, "ex"): 60.6,
        ("female", 15, "ex"): 66.0,
        ("both", 65, "ex"): 17.3,
        ("male", 65, "ex"): 15.3,
        ("female", 65, "ex"): 19.0,
        ("both", -1, "population"): 8558.8,
        ("male", -1, "population"): 4228.1,
        ("female", -1, "population"): 4330.7,
    }
    assert values == {
        (code, sex, age, year, measure): value
        for code in (752, 516)
        for year in ("2022", "2023")
        for (sex, age, measure), value in expected.items()
    }
    assert "2024 to 2100 count as projections" in texts_of(reading)


def test_the_uns_compact_workbook():
    keys = ["Index", "Variant", "Region, subregion, country or area *", "Notes", "Location code"]
    keys += ["ISO3 Alpha-code", "ISO2 Alpha-code", "SDMX code**", "Type", "Parent code", "Year"]
    columns = {
        "Total Population, as of 1 January (thousands)": 8500.5,
        "Total Population, as of 1 July (thousands)": 8558.5,
        "Population Density, as of 1 July (persons per square km)": 20.9,
        "Population Sex Ratio, as of 1 July (males per 100 females)": 97.6,
        "Median Age, as of 1 July (years)": 37.4,
        "Rate of Natural Change (per 1,000 population)": 3.4,
        "Population Annual Doubling Time (years)": "...",
        "Births by women aged 15 to 19 (thousands)": 3.9,
        "Mean Age Childbearing (years)": 28.6,
        "Male Deaths (thousands)": 49.0,
        "Crude Death Rate (deaths per 1,000 population)": 11.1,
        "Life Expectancy at Birth, both sexes (years)": 77.6,
        "Male Life Expectancy at Birth (years)": 74.8,
        "Female Life Expectancy at Birth (years)": 80.4,
        "Male Life Expectancy at Age 65 (years)": 15.3,
        "Infant Deaths, under age 1 (thousands)": 0.7,
        "Live Births Surviving to Age 1 (thousands)": 123.2,
        "Male Mortality before Age 40 (deaths under age 40 per 1,000 male live births)": 34.0,
        "Female Mortality between Age 15 and 50 (deaths under age 50 per 1,000 females alive at age 15)": 25.0,
        "Net Migration Rate (per 1,000 population)": 4.1,
    }
    groups = (
        [""] * 11
        + ["Population"]
        + [""] * 6
        + ["Fertility", "", "Mortality"]
        + [""] * 9
        + ["Migration"]
    )

    def sheet(variant, span, years):
        titles = ["United Nations", "Population Division", "World Population Prospects 2024"]
        titles += [
            "File GEN/01/REV1: Demographic indicators by region, subregion and country, annually for 1950-2100",
            f"{variant}, {span}",
        ]
        label = [
            1,
            variant,
            "Sustainable Development Goal (SDG) regions",
            "a",
            1828,
            "",
            "",
            "",
            "Label/Separator",
            900,
            "",
        ]
        place = [2, variant, "Sweden", 21, 752, "SWE", "SE", 752, "Country/Area", 924]
        rows = [[*place, year, *columns.values()] for year in years]
        return [
            [],
            *(["", "", "", "", t] for t in titles),
            [],
            groups,
            [*keys, *columns],
            label + ["..."] * 20,
            *rows,
        ]

    content = xlsx(
        Estimates=sheet("Estimates", "1950 - 2023", [2022, 2023]),
        Medium_variant=sheet("Medium", "2024 - 2100", [2024, 2025]),
        NOTES=[["Notes"], ["(1) Including Svalbard."]],
    )
    expected = {
        ("both", -1, "population"): 8558500,
        ("both", 0, "ex"): 77.6,
        ("male", 0, "ex"): 74.8,
        ("female", 0, "ex"): 80.4,
        ("male", 65, "ex"): 15.3,
    }
    assert values_of(content) == {
        (752, sex, age, year, measure): value
        for year in ("2022", "2023")
        for (sex, age, measure), value in expected.items()
    }


def test_the_uns_table_by_age_across():
    header = ["Index", "Variant", "Region, subregion, country or area *", "Location code", "Year"]
    rows = [
        ["File MORT/05-2: Male life expectancy at exact age x (years)"],
        [*header, 0, 1, 5, 10, "100+"],
    ]
    rows.append([1, "Estimates", "Sweden", 752, 1990, 74.8, 74.3, 70.4, 65.5, 1.7])
    values = values_of(xlsx(Estimates=rows))
    assert {key[2]: value for key, value in values.items()} == {
        0: 74.8,
        1: 74.3,
        5: 70.4,
        10: 65.5,
        100: 1.7,
    }


def long_table(header, row, sexes, extra=()):
    rows = [row.format(sex=sexes[k[1] == "male"], year=k[3], value=v) for k, v in SWEDEN.items()]
    return "\n".join([header, *rows, *extra])


PORTAL = "61,Life expectancy at birth,Life expectancy E(0),World Population Prospects,2024,752,Sweden,SE,SWE,41,{year},4,%s,1,{sex},42,0,,Birth,Model-based Estimates,%s,{value}"
OECD = "DATAFLOW,OECD.ELS.HD:DSD_HEALTH_STAT@DF_LE(1.0),Life expectancy,I,SWE,Sweden,A,%s,Y,Years,Y0,0 years,{sex},{year},,{value},,E,Estimated value,0,Units"
LONG_TABLES = {
    "UN Data Portal": long_table(
        "IndicatorId,IndicatorName,IndicatorShortName,Source,SourceYear,LocationId,Location,Iso2,Iso3,TimeId,Time,VariantId,Variant,SexId,Sex,AgeId,AgeStart,AgeEnd,Age,EstimateType,EstimateMethod,Value",
        PORTAL % ("Median", "Interpolation"),
        ("Female", "Male"),
        [
            (PORTAL % (variant, "Projection")).format(sex="Male", year=2024, value=value)
            for variant, value in (("Median", 82), ("95% lower bound", 81))
        ],
    ),
    "UNdata": long_table(
        '"Country or Area","Year(s)","Variant","Sex","Life expectancy at birth (years)","Value Footnotes"',
        '"Sweden","{year}","Medium","{sex}","{value}","1"',
        ("Female", "Male"),
        ["", '"footnoteSeqID","Footnote"', '"1","Provisional."'],
    ),
    "OECD Data Explorer": long_table(
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,ACTION,REF_AREA,Reference area,FREQ,MEASURE,Measure,UNIT_MEASURE,Unit of measure,AGE,Age,SEX,Sex,TIME_PERIOD,Time period,OBS_VALUE,Observation value,OBS_STATUS,Observation status,UNIT_MULT,Unit multiplier",
        OECD % "LFEXP,Life expectancy",
        ("F,Female", "M,Male"),
        [
            (OECD % "LFEXPDFM,Life expectancy difference (female-male)").format(
                sex="_Z,Not applicable", year=1990, value=5.6
            )
        ],
    ),
    "older OECD": long_table(
        "LOCATION,INDICATOR,SUBJECT,MEASURE,FREQUENCY,TIME,Value,Flag Codes",
        "SWE,LIFEEXP,{sex},YR,A,{year},{value},",
        ("WOMEN", "MEN"),
    ),
    "Eurostat, codes": long_table(
        "DATAFLOW,LAST UPDATE,freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
        "ESTAT:DEMO_MLEXPEC(1.0),04/12/24 23:00:00,A,YR,{sex},Y_LT1,SE,{year},{value},be",
        ("F", "M"),
    ),
    "Eurostat, codes and labels": long_table(
        "DATAFLOW,freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE",
        "ESTAT:DEMO_MLEXPEC(1.0),A:Annual,YR:Year,{sex},Y_LT1:Less than 1 year,SE:Sweden,{year},{value}",
        ("F:Females", "M:Males"),
    ),
    "Eurostat, new bulk file": "freq,unit,sex,age,geo\\TIME_PERIOD\t1990 \t1991 \nA,YR,F,Y_LT1,SE\t80.4 \t80.5 b\nA,YR,M,Y_LT1,SE\t74.8 \t74.9 ep",
    "WHO portal": long_table(
        "IndicatorCode,Indicator,ValueType,ParentLocationCode,ParentLocation,Location type,SpatialDimValueCode,Location,Period type,Period,IsLatestYear,Dim1 type,Dim1,Dim1ValueCode,FactValueNumeric,FactValueNumericLow,FactValueNumericHigh,Value,DateModified",
        "WHOSIS_000001,Life expectancy at birth (years),text,EUR,Europe,Country,SWE,Sweden,Year,{year},false,Sex,{sex},{value},70.11,90.11,77.7 [70.1-90.1],2024-08-02T00:00:00.000Z",
        ("Female,SEX_FMLE", "Male,SEX_MLE"),
    ),
    "WHO data page": long_table(
        "IND_ID,IND_CODE,IND_UUID,IND_PER_CODE,DIM_TIME,DIM_TIME_TYPE,DIM_GEO_CODE_M49,DIM_GEO_CODE_TYPE,DIM_PUBLISH_STATE_CODE,IND_NAME,GEO_NAME_SHORT,DIM_SEX,AMOUNT_N",
        "90E2E48WHOSIS_000001,WHOSIS_000001,90E2E48,WHOSIS_000001,{year},YEAR,752,COUNTRY,PUBLISHED,Life expectancy (at birth),Sweden,{sex},{value}",
        ("FEMALE", "MALE"),
    ),
    "World Bank DataBank": """Series Name,Series Code,Country Name,Country Code,1990 [YR1990],1991 [YR1991]
"Life expectancy at birth, female (years)",SP.DYN.LE00.FE.IN,Sweden,SWE,80.4,80.5
"Life expectancy at birth, male (years)",SP.DYN.LE00.MA.IN,Sweden,SWE,74.8,74.9
"GDP per capita (current US$)",NY.GDP.PCAP.CD,Sweden,SWE,30594,31822
"Mortality rate, infant (per 1,000 live births)",SP.DYN.IMRT.IN,Sweden,SWE,5.9,5.6
,,,,,\nData from database: World Development Indicators,,,,,\nLast Updated: 03/24/2025,,,,,""",
    "World Bank, series across": """Country Name,Country Code,Time,Time Code,"Life expectancy at birth, female (years) [SP.DYN.LE00.FE.IN]","Life expectancy at birth, male (years) [SP.DYN.LE00.MA.IN]"
Sweden,SWE,1990,YR1990,80.4,74.8\nSweden,SWE,1991,YR1991,80.5,74.9""",
    "World Bank, in French": """"Source de données","Indicateurs du développement dans le monde",\n
"Country Name","Country Code","Indicator Name","Indicator Code","1990","1991",
"Suède","SWE","Espérance de vie à la naissance, femmes (années)","SP.DYN.LE00.FE.IN","80.4","80.5",
"Suède","SWE","Espérance de vie à la naissance, hommes (années)","SP.DYN.LE00.MA.IN","74.8","74.9",""",
    "Our World in Data, short names": """Entity,Code,Year,life_expectancy__sex_female__age_0__variant_estimates,life_expectancy__sex_male__age_0__variant_estimates,World regions according to OWID
Sweden,SWE,1990,80.4,74.8,\nSweden,SWE,1991,80.5,74.9,Europe""",
    "PX-Web": '"Life expectancy at birth by region, sex and year"\n\n"region","sex","1990","1991"\n"00 Sweden","women",80.4,80.5\n"00 Sweden","men",74.8,74.9',
    "Statistics Canada": long_table(
        "REF_DATE,GEO,DGUID,Age group,Sex,Element,UOM,UOM_ID,SCALAR_FACTOR,VECTOR,COORDINATE,VALUE,STATUS,DECIMALS",
        "{year},Sweden,2016A11124,0 years,{sex},Life expectancy (in years) at age x (ex),Number,223,units,v1,1.1.1.8,{value},,2",
        ("Females", "Males"),
        [
            f"1990,Sweden,2016A11124,0 years,Males,{element},Number,223,units,v1,1.1.1.9,{value},,2"
            for element, value in (
                ("Margin of error of the life expectancy (m.e.(ex))", 0.1),
                ("Number of deaths between age x and x+1 (dx)", 700),
                ("Number of survivors at age x (lx)", 100000),
                ("Number of life years lived between age x and x+1 (Lx)", 99400),
                ("Probability of survival between age x and x+1 (px)", 0.993),
            )
        ],
    ),
}


@pytest.mark.parametrize("publisher", LONG_TABLES)
def test_long_tables(publisher):
    assert values_of(LONG_TABLES[publisher]) == SWEDEN


def test_the_world_banks_zip_with_its_metadata():
    archive = zipped(
        {
            "Metadata_Indicator.csv": 'INDICATOR_CODE,INDICATOR_NAME\nSP.DYN.LE00.IN,"Life expectancy"',
            "API_data.csv": LONG_TABLES["World Bank, in French"],
            "Metadata_Country.csv": "Country Code,Region,SpecialNotes\nSWE,Europe,Base year is 2015",
        }
    )
    assert values_of(archive) == SWEDEN


def test_whos_life_table():
    text = '''"","","2019","2019"\n"Indicator","Age Group","Male","Female"
"nMx - age-specific death rate between ages x and x+n","<1 year","0.0025","0.002"
"nMx - age-specific death rate between ages x and x+n","85+ years","0.17","0.14"
"ndx - number of people dying between ages x and x+n","<1 year","250","200"
"nLx - person-years lived between ages x and x+n","<1 year","99800","99850"
"Tx - person-years lived above age x","<1 year","8080000","8400000"
"ex - expectation of life at age x","<1 year","80.8","84"'''
    values = {key[1:]: value for key, value in values_of(text).items() if key[1] == "male"}
    assert values == {
        ("male", 0, "2019", "mx"): 0.0025,
        ("male", 85, "2019", "mx"): 0.17,
        ("male", 0, "2019", "ex"): 80.8,
    }


def hmd(title, header, *rows):
    return "\n".join(
        [f"{title}\tLast modified: 02 Jun 2022;  Methods Protocol: v6 (2017)", "", header, *rows]
    )


def test_hmd_five_year_rates_of_a_part_of_a_country():
    text = hmd(
        "New Zealand -- Maori, Death rates (period 5x5), ",
        "  Year          Age         Female        Male       Total",
        "  1950-1954       0       0.070000    0.080000    0.075000",
        "  1950-1954     1-4       0.005000           .    0.005500",
        "  1955-1959       0       0.050000    0.060000    0.055000",
    )
    values = values_of(text)
    assert len(values) == 8
    assert values["New Zealand (Māori)", "female", 1, "1950-1955", "mx"] == 0.005


def test_hmd_population_at_a_change_of_territory():
    text = hmd(
        "Italy, Population size (1-year)",
        "  Year          Age         Female        Male       Total",
        "  1920            0         400.00      410.00      810.00",
        "  1921-           0         500.00      510.00     1010.00",
        "  1921+           0         520.00      530.00     1050.00",
        "  1922            0         540.00      550.00     1090.00",
    )
    reading = reading_of(text)
    assert as_dict(reading.settled())[380, "male", 0, "1921", "population"] == 530
    assert "left out 1 row with “1921-”" in texts_of(reading)


def test_hmd_life_table_of_a_total_population_is_for_the_sex_it_names():
    text = hmd(
        "France, Total Population, Life tables (period 1x1), Males",
        "  Year          Age         mx       qx    ax      lx      dx      Lx       Tx     ex",
        "  1990           0      0.00850  0.00844  0.14  100000     844   99274  7273000  72.73",
    )
    assert values_of(text) == {
        (250, "male", 0, "1990", m): v for m, v in (("mx", 0.0085), ("qx", 0.00844), ("ex", 72.73))
    }


def test_eurostats_regions_are_areas_of_their_countries():
    rows = [
        f"YR,F,Y_LT1,{code}\t82.1" for code in ("DE", "DE1", "DE11", "DEA", "ITC4", "EU27_2020")
    ]
    places = reading_of("\n".join(["unit,sex,age,geo\\time\t2019", *rows])).settled().locations
    assert [(place.kind, place.parent or place.code) for place in places] == [
        ("country", 276),
        ("area", 276),
        ("area", 276),
        ("area", 276),
        ("area", 380),
        ("aggregate", None),
    ]


def test_provinces_beside_their_country_are_its_areas():
    rows = [f"{name},2019,Males,80.1" for name in ("Canada", "Ontario", "Quebec", "Yukon")]
    places = reading_of("\n".join(["GEO,REF_DATE,Sex,Life expectancy", *rows])).settled().locations
    assert [(place.kind, place.parent) for place in places] == [
        ("country", None),
        *[("area", 124)] * 3,
    ]


def test_ages_are_read_in_spanish_and_sums_of_age_groups_are_dropped():
    ages = {
        "Total": 60,
        "Menos de 1 año": 1,
        "De 1 a 4 años": 4,
        "De 0 a 4 años": 5,
        "De 5 a 14 años": 10,
        "15 y más años": 45,
        "10 y más años": 50,
    }
    rows = [f"Hombres;{age};2020;{count}.000,0" for age, count in ages.items()]
    values = values_of("\n".join(["Defunciones, España", "Sexo;Edad;Periodo;Total", *rows]))
    assert {key[2]: value for key, value in values.items()} == {
        0: 1000,
        1: 4000,
        5: 10000,
        15: 45000,
    }
