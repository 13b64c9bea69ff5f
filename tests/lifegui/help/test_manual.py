import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifegui.cli import main
from lifegui.help import manual
from lifegui.shell.tab_pages import TABS

PAGES = manual.pages()
ROOT = Path(__file__).parents[3]
README = (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", PAGES)
def test_every_link_resolves_on_disk_and_inside_the_program(name):
    for target in manual.link_targets(PAGES[name].markdown):
        if target.startswith("https://"):
            continue
        file, _, fragment = target.partition("#")
        assert (manual.folder() / file).exists(), target
        if file.endswith(".png"):
            assert ".." not in file, f"{target} is not shipped with the help"
            continue
        page = PAGES.get(manual.page_name(target) or name)
        assert page, f"{target} is no page of the help"
        assert fragment in ["", *(manual.anchor(s.heading) for s in page.sections)], target


def test_the_readmes_links_resolve():
    for target in manual.link_targets(README):
        file, _, fragment = target.partition("#")
        assert (ROOT / file).exists(), target
        if fragment:
            sections = PAGES[manual.page_name(target)].sections
            assert fragment in [manual.anchor(section.heading) for section in sections], target


@pytest.mark.parametrize("name", PAGES)
def test_the_files_that_a_page_names_exist(name):
    paths = re.findall(
        r"\b(?:engine|lifegui|packaging|resources|tests)/[\w/.]*\w", PAGES[name].markdown
    )
    assert [path for path in paths if "NAME" not in path and not (ROOT / path).exists()] == []


def test_the_options_of_the_command_line_exist(capsys):
    text = PAGES["command-line"].markdown
    for command in ["", *re.findall(r"^\| `([a-z-]+) [A-Z\[]", text, re.MULTILINE)[1:]]:
        with suppress(SystemExit):
            main([*command.split(), "--help"])
    option = re.compile(r"--[a-z][a-z-]+")
    assert set(option.findall(text)) <= set(option.findall(capsys.readouterr().out))


def test_the_contents_list_every_page_once():
    listed = [page.name for group in manual.contents().values() for page in group]
    assert sorted([manual.HOME, *listed]) == sorted(PAGES)


def test_every_tab_has_a_page():
    assert {tab.help_page for tab in TABS} <= set(PAGES)


def test_a_heading_that_holds_the_words_comes_first():
    first, _ = manual.search("INSTALLATION checking")[0]
    assert (first.page, first.heading) == ("install", "Checking an installation")


def test_an_excerpt_shows_the_word_without_markup():
    excerpts = [excerpt for _, excerpt in manual.search("lifegui-cli.exe")]
    assert any("use lifegui-cli.exe in" in excerpt for excerpt in excerpts)


@given(st.text(max_size=4))
def test_whatever_is_typed_only_sections_with_those_words_are_found(query):
    for section, _ in manual.search(query):
        text = f"{section.heading} {section.text}".lower()
        assert query.strip()
        assert all(word in text for word in query.lower().split())
