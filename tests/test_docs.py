"""The manual's links lead somewhere, and its Python example runs."""

import re
from pathlib import Path

import pytest

from exitbid import api
from tests.samples import SAMPLES

ROOT = Path(__file__).resolve().parents[1]
DOCS = ROOT / "docs"
MANUAL = sorted(DOCS.rglob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *MANUAL]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda p: p.relative_to(ROOT).as_posix())


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    found = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    return [((page.parent / name).resolve() if name else page, anchor) for name, anchor in found]


@each_page
def test_every_link_within_the_project_leads_somewhere(page):
    for target, anchor in links(page):
        assert target.exists()
        assert not anchor or anchor in anchors(target), f"{target.name}#{anchor}"
        assert page not in MANUAL or target.is_relative_to(DOCS), "Help could not open it"


def test_the_readme_or_the_guides_contents_lists_every_page():
    lists = (ROOT / "README.md", DOCS / "guide/README.md")
    listed = {target for page in lists for target, _ in links(page)}
    assert [page for page in MANUAL if page not in listed] == []


def test_the_python_surface_is_as_documented(monkeypatch, capsys):
    section = (
        (DOCS / "reference/commands.md").read_text(encoding="utf-8").split("## From Python")[1]
    )
    names = re.findall(r"`(\w+)", " ".join(re.findall(r"(?m)^\| (`.*?) \|", section)))
    assert sorted(names) == sorted(api.__all__)
    monkeypatch.chdir(SAMPLES)
    exec(re.search(r"```python\n(.*?)```", section, re.DOTALL)[1], {})
    assert capsys.readouterr().out == "5000\n"


@each_page
def test_lines_outside_tables_fit_100_columns(page):
    lines = page.read_text(encoding="utf-8").splitlines()
    assert [line for line in lines if len(line) > 100 and not line.startswith("|")] == []
