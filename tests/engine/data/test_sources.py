import shutil
from dataclasses import replace

import pytest

from engine.data.examples import load_example
from engine.data.sources import source_name
from engine.loading import load_panel
from engine.loading.corrections import with_typed_value

UN = "United Nations, World Population Prospects"


def test_the_uns_numbers_are_known_under_any_name_and_changed_ones_are_not(shared, tmp_path):
    path = shutil.copy(shared / "data/wpp2019/e0F.txt", tmp_path / "females.txt")
    panel = load_panel([path])
    assert source_name(panel) == f"{UN} 2019"
    values = panel.values["female"].copy()
    values[panel.row("392"), -1] += 0.1
    changed = replace(panel, values={"female": values})
    assert source_name(changed, "356", "female") == f"{UN} 2019"
    assert source_name(changed, "392", "female") == "females.txt"
    assert source_name(changed) == f"{UN} 2019, with changes in females.txt"


def test_a_files_name_proves_nothing(tmp_path):
    path = tmp_path / "e0F.txt"
    path.write_text("country_code\tname\t2000-2005\t2005-2010\n392\tJapan\t85.1\t85.9\n")
    assert source_name(load_panel([path])) == "e0F.txt"


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("hmd/USA.E0per.txt", "Human Mortality Database"),
        ("wpp2024/e0M5.txt", f"{UN} 2024"),
        ("downloads/wpp2019_e0_female.xlsx", f"{UN} 2019"),
        ("downloads/worldbank_wdi_e0_total_en.csv", "World Bank, World Development Indicators"),
        ("downloads/eurostat_demo_mlexpec_sdmx_e0.csv", "Eurostat"),
        ("downloads/eurostat_tps00205_databrowser.xlsx", "Eurostat"),
        ("downloads/owid_life_expectancy.csv", "owid_life_expectancy.csv"),
    ],
)
def test_a_publishers_own_file_is_credited_to_it(shared, file, name):
    assert source_name(load_panel([shared / "data" / file])) == name


def test_a_corrected_example_is_not_credited_to_its_publisher_alone():
    example = load_example()
    panel = with_typed_value(example, "female", example.row("392"), 7, "85")
    assert source_name(panel, "356") == example.source
    assert source_name(panel) == source_name(panel, "392") == f"{example.source}, with corrections"
