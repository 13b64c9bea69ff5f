"""The samples of today's formats hold the work of the older ones, and must go on opening as it."""

from dataclasses import replace

from engine.storage import library
from engine.storage.kept_fits import FIT_FORMAT
from engine.storage.run_file import load_study
from tests.support.shell import assert_same
from tests.support.stored import FORMATS


def test_run_4():
    work, texts = (load_study(FORMATS / name) for name in ("run-2.h5", "run-3-texts.h5"))
    expected = replace(work, validation=None, panel=texts.panel, chart_texts=texts.chart_texts)
    study = load_study(FORMATS / "run-4.h5")
    assert_same(study, expected)
    assert study.panel.source.values == {"publisher": "Eurostat", "files": "a.tsv and b.tsv"}


def test_library_3_and_kept_fit_2():
    old, new = (FORMATS / f"library-{version}{library.SUFFIX}" for version in (2, 3))
    assert_same(library.read_library(new), library.read_library(old))
    assert_same(library.fits_in(new), library.fits_in(old))
    assert_same(FIT_FORMAT.load(FORMATS / "fit-2.h5"), library.fits_in(old)[0])
