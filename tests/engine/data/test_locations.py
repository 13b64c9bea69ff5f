import csv

import pytest

from engine.data.built_in import locations
from engine.data.location import Location
from engine.errors import DataError


@pytest.mark.parametrize(
    ("code", "spellings"),
    [
        (
            276,
            [
                "276",
                "DE",
                "deu",
                "Germany",
                "Allemagne",
                "DEUTSCHLAND",
                "Германия",
                "德国",
                "DEUTNP",
            ],
        ),
        (300, ["EL", "GR", "EL:Greece"]),
        (826, ["UK", "GB", "GBR_NP", "Royaume-Uni"]),
        (384, ["Cote d'Ivoire", "CÔTE D’IVOIRE", "Ivory Coast"]),
        (180, ["Congo, Dem. Rep.", "DR Congo"]),
        (178, ["Congo", "Congo, Rep."]),
        (412, ["Kosovo*", "XK", "XKX"]),
        (662, ["St. Lucia", "Saint Lucia (1)", "Saint Lucia²"]),
        (516, ["NA"]),
        (20, ["AND"]),
        (900, ["World", "1", "WLD"]),
    ],
)
def test_spellings(code, spellings):
    assert [locations.find(text).code for text in spellings] == [code] * len(spellings)


def test_unknown_names_are_kept_and_groups_are_aggregates():
    assert locations.resolve(" Atlantis ").key == "name:Atlantis"
    assert locations.find("DE1") is None
    assert {
        locations.resolve(n).kind for n in ("EU27_2020", "High income", "Euro area", "HIC")
    } == {"aggregate"}
    assert locations.resolve("South Africa").kind == "country"


def test_every_country_is_found_by_its_own_name():
    assert all(locations.find(place.name) == place for place in locations.countries())


def test_mentions():
    assert locations.mentioned("Life tables for Papua New Guinea") == ["Papua New Guinea"]
    assert locations.mentioned("Northern Ireland and Wales") == ["Northern Ireland", "Wales"]
    assert locations.mentioned("New Mexico, per capita, as of May") == []


def test_regions_agree_with_the_uns(shared):
    with (shared / "data/wpp2024/UNlocations.txt").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["location_type"] == "4"]
    assert len(rows) > 230
    for row in rows:
        code = int(row["country_code"])
        assert locations.find(row["name"]).code == code
        assert (
            locations.region_of(code, 2).code == max(int(row["reg_code"]), 0)
            or int(row["area_code"]) == 905
        )


def test_a_place_is_found_among_others_or_refused_with_advice():
    georgia, japan = Location("Georgia", 268), Location("Nippon", 392)
    state = Location("Georgia", 13, "area", 840)
    places = [georgia, state, japan]
    for text, place in {"268": georgia, "13": state, "nippon": japan, "JPN": japan}.items():
        assert locations.among(places, text, "the run") == place
    for text, advice in {"Georgia": "“268” or “area:840:Georgia”", "Nipon": "are Nippon"}.items():
        with pytest.raises(DataError, match=advice):
            locations.among(places, text, "the run")
