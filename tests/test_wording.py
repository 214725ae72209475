"""Users read one word for each thing. Only the server's command is called `host`."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = ("client/exitbid", "engine/exitbid_engine", "engine/exitbid_host")
NAMES = re.compile(r"exitbid host|`[^`\n]*`|\]\([^)]*\)")
"""The command, code and the targets of links."""
HOST = re.compile(r"(?<![\w/.-])host(s|ed|ing)?(?![\w/-]|\.\w)", re.IGNORECASE)


def says_host(text):
    return bool(HOST.search(NAMES.sub("", text)))


def phrases(source):
    """Every string of more than one word, but for docstrings."""
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    strings = (n.value for n in nodes if isinstance(n, ast.Constant) and n not in docstrings)
    return [each for each in strings if isinstance(each, str) and " " in each]


def test_the_word_is_found_in_prose_and_not_in_names():
    source = '"""The host."""\nsay(f"Ask {who}’s host.", "Run exitbid host serve", "a host_key")'
    assert [each for each in phrases(source) if says_host(each)] == ["’s host."]


@pytest.mark.parametrize("package", PACKAGES)
def test_no_phrase_in_the_source_says_host(package):
    sources = {path: path.read_text(encoding="utf-8") for path in (ROOT / package).rglob("*.py")}
    assert sources
    found = [
        (path.name, each)
        for path, source in sources.items()
        if "host" in source.lower()
        for each in phrases(source)
        if says_host(each)
    ]
    assert found == []


def test_the_window_has_one_name_for_the_computer_and_one_for_the_codes():
    sources = [path.read_text(encoding="utf-8") for path in ROOT.glob("client/exitbid/ui/**/*.py")]
    other_names = re.compile(r"\bdesktops?\b|telephone codes?\b", re.IGNORECASE)
    said = [each for source in sources if other_names.search(source) for each in phrases(source)]
    assert [each for each in said if other_names.search(each)] == []


def test_neither_the_manual_nor_the_help_says_host():
    pages = [ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("resources/**/*.toml")]
    lines = [(p.name, line) for p in pages for line in p.read_text(encoding="utf-8").splitlines()]
    assert [(name, line) for name, line in lines if says_host(line)] == []
