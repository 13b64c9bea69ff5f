import tomllib
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path

import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

from engine.bayes.model.priors import PRESET_PRIORS
from engine.bayes.model.variance_curve import VarianceCurve
from engine.bayes.settings import CountryBounds, LocalCrisis, Settings
from engine.errors import DataError, SettingsError
from engine.storage.settings_file import (
    load_settings,
    save_settings,
    settings_from_toml,
    settings_to_toml,
)
from engine.storage.variance_file import load_variance_curve

UNUSUAL = Settings(
    sexes=("female", "male"),
    male_method="separate",
    first_year=1950,
    last_year=2019,
    end_year=2070,
    five_year_means=True,
    skipped_years=(1994, 2011),
    priors=replace(PRESET_PRIORS["un"], sum_range=None, omega_upper=5.0),
    country_bounds=(CountryBounds("name:Côte “Nord”", (0.0,) * 6, (90.0,) * 4 + (5.0, 1.0)),),
    outliers=(-3.0, float("inf")),
    variance=VarianceCurve((30.0, 80.0), (1.25, 0.1)),
    chains=6,
    warm_up=500,
    max_scans=5000,
    trajectories=1000,
    seed=7,
)
ADAPTIVE = replace(
    UNUSUAL, method="adaptive", crisis_years=(), local_crises=(LocalCrisis("646", (1993, 1994)),)
)
TYPICAL = replace(ADAPTIVE, data_error="typical")


@pytest.mark.parametrize("settings", [Settings(), Settings(preset="raftery2013"), TYPICAL])
def test_settings_come_back_as_they_were_saved(settings, tmp_path):
    save_settings(tmp_path / "s.toml", settings)
    assert load_settings(tmp_path / "s.toml") == settings


@pytest.mark.parametrize(("version", "settings"), [(1, UNUSUAL), (2, ADAPTIVE), (3, TYPICAL)])
def test_a_file_of_each_format_version_opens(version, settings):
    path = Path(__file__).parents[2] / "formats" / f"settings-{version}.toml"
    assert load_settings(path) == settings


def test_the_text_behind_a_kept_fit_s_key_is_that_of_the_release():
    sample = Path(__file__).parents[2] / "formats" / "settings-2.toml"
    assert settings_to_toml(TYPICAL, version=2) == sample.read_text(encoding="utf-8")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_short_file_from_notepad_changes_only_what_it_names(encoding, tmp_path):
    (tmp_path / "s.toml").write_text("seed = 3\r\n[priors]\r\nomega_upper = 4\r\n", encoding)
    priors = replace(PRESET_PRIORS["un"], omega_upper=4)
    assert load_settings(tmp_path / "s.toml") == Settings(seed=3, priors=priors)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("seed = ", "not valid TOML.*"),
        ("sead = 3", "“sead” is not among the settings"),
        ("chains = 1", "“chains” is 1. It must be a whole number from 2 to 32"),
        ("seed = 1.5", "whole number"),
        ("preset = 'UN2'", "Choose un or raftery2013"),
        ("format_version = 4", "newer LifeGUI"),
        ("method = 'robust'", "Choose classic or adaptive"),
        ("crisis_years = [20]", "“crisis year” is 20"),
        ("[[local_crises]]\nlocation = 4", "crisis years lack “years”"),
        ("[[local_crises]]\nlocation = 4\nyears = [1990]\n" * 2, "location 4 are given twice"),
        ("last_year = 2020\nend_year = 2010", r"end year \(2010\) must come after"),
        ("outliers = [5, -5]", "largest gain kept"),
        ("[priors]\nspread = [1, 1, 1, 1, 0, 1]", r"peak gains \(k\): the prior's spread is 0"),
        ("[priors]\nupper = [5, 5, 5, 5, 5, 1]", "sums from 0 to 20"),
        ("[priors]\ncentre = [1, 2]", "six values"),
        ("[[country_bounds]]\nlocation = 4", "bounds lack"),
    ],
)
def test_a_bad_setting_is_refused_with_the_file_and_the_cause(text, words, tmp_path):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(SettingsError, match=f"mine.toml: .*{words}"):
        load_settings(tmp_path / "mine.toml")


ANY_VALUE = st.recursive(
    st.booleans() | st.integers() | st.floats() | st.text(max_size=3) | st.dates(),
    lambda inner: st.lists(inner, max_size=6) | st.dictionaries(st.just("lower"), inner),
    max_leaves=8,
)


@pytest.mark.parametrize("name", [field.name for field in fields(Settings)])
@given(value=ANY_VALUE)
def test_any_value_gives_settings_that_can_be_saved_or_a_clear_error(name, value):
    table = tomllib.loads(settings_to_toml(UNUSUAL)) | {name: value}
    with suppress(SettingsError):
        settings = settings_from_toml(tomli_w.dumps(table))
        assert settings_from_toml(settings_to_toml(settings)) == settings


@pytest.mark.parametrize(
    "text",
    [
        "e0,f\n30,1.25\n80,0.1\n",
        "My curve\n\nLevel;Size\n80;0,1\n30;1,25\n",
        "30\t1.25\n80\t0.1",
        '"","f","e0"\n"1",1.25,30\n"2",0.1,80\n',
    ],
)
def test_a_variance_curve_is_read_however_it_was_saved(text, tmp_path):
    (tmp_path / "f.csv").write_text(text)
    assert load_variance_curve(tmp_path / "f.csv") == UNUSUAL.variance


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("e0,f\n40,-1\n", "f must be above 0"),
        ("e0,f\n40,1\n40,2\n", "each level once"),
        ("e0,f\n40,1\n50,high\n", "“high” is no number"),
        ("1,40,1\n2,50,1\n", "two columns"),
        ("e0,f\n", "one value of f for each level"),
    ],
)
def test_a_bad_variance_curve_is_refused(text, words, tmp_path):
    (tmp_path / "f.csv").write_text(text)
    with pytest.raises(DataError, match=f"f.csv.*{words}"):
        load_variance_curve(tmp_path / "f.csv")
