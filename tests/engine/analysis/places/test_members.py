import pytest

from engine.analysis.places.members import find_members, member_table, split_list, un_regions
from engine.analysis.places.region_file import regions_from_file
from engine.analysis.places.regions import Region, membership
from engine.analysis.places.weights import fixed_weights
from engine.data.location import Location
from engine.errors import DataError
from tests.support.analysis import BHUTAN, INDIA, JAPAN, NEPAL, three_countries

PROJECTED = (INDIA, NEPAL, JAPAN, Location("Atlantis"))


def members_of(name, projected):
    return {
        m.code for region in un_regions(projected) if region.name == name for m in region.members
    }


def test_un_regions_are_those_with_a_projected_member_and_keep_the_missing_ones():
    names = [region.name for region in un_regions(PROJECTED)]
    assert names == ["World", "Asia", "Eastern Asia", "Southern Asia"]
    assert members_of("Southern Asia", PROJECTED) == {4, 50, 64, 144, 356, 364, 462, 524, 586}


@pytest.mark.parametrize(
    ("in_run", "counted"), [({830}, {830}), ({832}, {831, 832}), ({830, 832}, {831, 832})]
)
def test_nobody_is_counted_twice(in_run, counted):
    projected = [Location(str(code), code) for code in in_run]
    assert members_of("Northern Europe", projected) & {830, 831, 832, 744} == counted


def test_members_can_be_codes_names_regions_and_the_runs_own():
    found = find_members(split_list("356, NPL;japon, atlantis,064,India"), PROJECTED)
    assert found == (*PROJECTED, BHUTAN)
    assert len(find_members(["Central Asia"], PROJECTED)) == 5
    with pytest.raises(DataError, match="“Narnia” and “9999”"):
        find_members(["356", "Narnia", "9999"], PROJECTED)


def test_a_comma_within_a_name_does_not_split_it():
    found = find_members(split_list("China, Macao SAR, AND, India, 50"), ())
    assert [member.code for member in found] == [446, 20, 356, 50]


def test_the_table_lists_members_by_weight_then_the_missing():
    weights = fixed_weights({NEPAL: 1, INDIA: 3}, "weights.csv")
    region = Region("Mine", (BHUTAN, JAPAN, NEPAL, INDIA), weights)
    table = member_table(membership(region, three_countries().projection, "male"))
    assert list(table["member"]) == ["India", "Nepal", "Bhutan", "Japan"]
    assert list(table["weight in 2010-2015 (%)"].dropna()) == [75, 25]


def read(tmp_path, text):
    (tmp_path / "Mine.csv").write_text(text, encoding="utf-8")
    return regions_from_file(tmp_path / "Mine.csv", PROJECTED)


def test_a_bare_list_is_one_region_named_after_its_file(tmp_path):
    (region,) = read(tmp_path, "India\n\nNPL\n392\n")
    assert (region.name, region.members) == ("Mine", (INDIA, NEPAL, JAPAN))
    assert region.weights.is_built_in


def test_a_table_gives_several_regions_with_their_weights(tmp_path):
    text = "My regions\nRegion;Country;Weight\nA;India;75,1\nA;Nepal;1,670\nB;India;2\n"
    first, second = read(tmp_path, text)
    assert (first.name, first.members, second.members) == ("A", (INDIA, NEPAL), (INDIA,))
    assert list(first.weights.values["both"][:, 0]) == [75.1, 1.67]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("country\nIndia\nNarnia\n", "row 3, column A: No country"),
        ("country,weight\nIndia,many\nNepal,2\n", "row 2, column B: “many” is no weight"),
        ("country,weight\nIndia,1\nIND,2\n", "one weight"),
        ('country,weight\nIndia,"1,380"\nNepal,29\n', "thousands mark"),
        ("country,region\nIndia,A\nNepal,\n", "row 3 lacks"),
        ("India,3\nNepal,1\n", "does not say what its columns hold"),
        ("country\n", "lists no country"),
    ],
)
def test_a_bad_file_is_refused_with_the_place_and_cause(tmp_path, text, cause):
    with pytest.raises(DataError, match=cause):
        read(tmp_path, text)
