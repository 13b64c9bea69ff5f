"""The pages of the manual, their order, and a search through them."""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePosixPath

from engine.resources import resource_path

HOME = "index"

_HEADING = re.compile(r"#{1,6} +(.+)")
_LINK = re.compile(r"!?\[([^\]]*)\]\(([^)\s]+)\)")
_EXCERPT_LENGTH = 90


@dataclass(frozen=True)
class Section:
    """A heading and the text below it, without markup."""

    page: str
    heading: str
    text: str


@dataclass(frozen=True)
class Page:
    name: str
    markdown: str
    sections: tuple[Section, ...]

    @property
    def title(self) -> str:
        return self.sections[0].heading


def folder() -> Path:
    """An installed program keeps docs/ among its resources."""
    installed = resource_path("docs")
    return installed if installed.is_dir() else resource_path().parent / "docs"


@cache
def pages() -> dict[str, Page]:
    """By file name without `.md`."""
    files = [*sorted(folder().glob("*.md")), resource_path("CREDITS.md")]
    return {file.stem: _parse(file.stem, file.read_text(encoding="utf-8")) for file in files}


def contents() -> dict[str, list[Page]]:
    """The pages that the home page links to, under those of its headings that link to any."""
    groups = {}
    for part in pages()[HOME].markdown.split("\n## ")[1:]:
        names = dict.fromkeys(page_name(target) for target in link_targets(part) if ".md" in target)
        if listed := [pages()[name] for name in names if name in pages()]:
            groups[part.partition("\n")[0]] = listed
    return groups


def link_targets(markdown: str) -> list[str]:
    return [target for _, target in _LINK.findall(markdown)]


def page_name(target: str) -> str:
    """`data` for the link `data.md#the-library`, and nothing for a link within a page."""
    return PurePosixPath(target.partition("#")[0]).stem


def anchor(heading: str) -> str:
    """What follows `#` in a link to that heading, as on the usual code-hosting sites."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def search(query: str) -> list[tuple[Section, str]]:
    """Sections that hold every word, best first, each with an excerpt."""
    words = query.lower().split()

    def score(section: Section) -> tuple[int, bool, int]:
        heading, text = section.heading.lower(), section.text.lower()
        in_heading = sum(word in heading for word in words)
        return in_heading, " ".join(words) in text, sum(text.count(word) for word in words)

    found = [
        section
        for page in pages().values()
        for section in page.sections
        if words and all(word in f"{section.heading} {section.text}".lower() for word in words)
    ]
    return [(s, _excerpt(s.text, words[0])) for s in sorted(found, key=score, reverse=True)]


def _excerpt(text: str, word: str) -> str:
    start = text.rfind(" ", 0, max(text.lower().find(word) - _EXCERPT_LENGTH // 4, 0)) + 1
    end = start + _EXCERPT_LENGTH
    return ("…" if start else "") + text[start:end] + ("…" if end < len(text) else "")


def _parse(name: str, markdown: str) -> Page:
    parts: list[tuple[str, list[str]]] = []
    in_code = False
    for line in markdown.splitlines():
        in_code ^= line.lstrip().startswith("```")
        if not in_code and (heading := _HEADING.fullmatch(line)):
            parts.append((heading[1], []))
        elif parts:
            parts[-1][1].append(line)
    sections = (Section(name, _plain(heading), _plain(" ".join(body))) for heading, body in parts)
    return Page(name, markdown, tuple(sections))


def _plain(markdown: str) -> str:
    return " ".join(re.sub(r"[*`|]|:?-{3,}:?", "", _LINK.sub(r"\1", markdown)).split())
