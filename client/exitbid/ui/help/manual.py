"""The manual that ships with Exitbid: its pages, their links, and a search of them."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from exitbid_resources import FOLDER

CONTENTS = "guide/README.md"

_SEARCHED = ("guide/", "reference/", "hosting/")
"""In the order of their results."""
_MOST_RESULTS = 40
_LINK = re.compile(r"!?\[([^\]]*)\]\(([^)]*)\)")
_HEADING_OR_CODE = re.compile(r"(?ms)^```.*?^```|^#+ ([^\n]*)")
_TERM = re.compile(r"\*\*(.*?)\*\*", re.DOTALL)


class Entry(NamedTuple):
    """A line of the contents, or a result of a search."""

    title: str
    place: str
    """A page's path under `docs`, and perhaps `#` and an anchor."""


class _Section(NamedTuple):
    entry: Entry
    heading: str
    terms: str
    text: str


@dataclass(frozen=True)
class Manual:
    """Each page and picture, by its path under `docs`."""

    pages: dict[str, str]
    pictures: dict[str, bytes]

    def title(self, page: str) -> str:
        return next(_split(self.pages[page]))[0]

    def contents(self) -> list[Entry]:
        """The guide's first page, then those that it lists."""
        listed = re.findall(rf"(?m)^\| {_LINK.pattern}", self.pages[CONTENTS])
        entries = (Entry(text, resolve(CONTENTS, link)) for text, link in listed)
        return [Entry("Contents", CONTENTS), *entries]

    def search(self, wanted: str) -> list[Entry]:
        """The sections in which each of its words begins a word. The guide's come first."""
        words = [re.compile(rf"(?<!\w){re.escape(word)}") for word in _plain(wanted).split()]
        phrase = _plain(wanted)

        def rank(section: _Section) -> tuple[object, ...]:
            folder = [section.entry.place.startswith(each) for each in _SEARCHED].index(True)
            places = (section.heading, section.terms, section.text)
            return folder, *(phrase not in each for each in places), -section.text.count(phrase)

        found = [each for each in self._sections if all(word.search(each.text) for word in words)]
        return [each.entry for each in sorted(found, key=rank)[:_MOST_RESULTS]]

    @cached_property
    def _sections(self) -> list[_Section]:
        sections = []
        for page, source in self.pages.items():
            if page.startswith(_SEARCHED) and page != CONTENTS:
                title = self.title(page)
                for heading, body in _split(source):
                    name = title if heading == title else f"{title}: {heading}"
                    entry = Entry(name.replace("`", ""), f"{page}#{anchor_of(heading)}")
                    terms, text = " | ".join(_TERM.findall(body)), f"{heading} {body}"
                    sections.append(_Section(entry, _plain(heading), _plain(terms), _plain(text)))
        return sections


def load() -> Manual:
    """Reads from the disk. A wheel holds `docs` among the resources, and a checkout beside them."""
    folder = FOLDER / "docs" if (FOLDER / "docs").is_dir() else FOLDER.parents[1] / "docs"

    def named(pattern: str) -> Iterator[tuple[str, Path]]:
        return ((p.relative_to(folder).as_posix(), p) for p in sorted(folder.rglob(pattern)))

    pages = {name: path.read_text(encoding="utf-8") for name, path in named("*.md")}
    if CONTENTS not in pages:
        raise OSError(f"{folder / CONTENTS} is missing. Install Exitbid again.")
    return Manual(pages, {name: path.read_bytes() for name, path in named("*.png")})


def resolve(page: str, link: str) -> str:
    """The place to which a link on that page leads."""
    path, mark, anchor = link.partition("#")
    target = posixpath.normpath(posixpath.join(posixpath.dirname(page), path)) if path else page
    return f"{target}{mark}{anchor}"


def anchor_of(heading: str) -> str:
    """As GitHub makes it, so that one link works in both."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _split(source: str) -> Iterator[tuple[str, str]]:
    """Each heading, with the text under it."""
    headings = [found for found in _HEADING_OR_CODE.finditer(source) if found[1]]
    for found, end in zip(headings, [*(each.start() for each in headings[1:]), None], strict=False):
        yield found[1], source[found.end() : end]


def _plain(text: str) -> str:
    return " ".join(re.sub(r"[*`]", "", _LINK.sub(r"\1", text)).replace("’", "'").lower().split())
