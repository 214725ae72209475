"""Limits on what people type, before it enters the journal for good."""

import unicodedata

from exitbid_engine.problems import Problem, Refusal

LONGEST_NAME = 200
LONGEST_TEXT = 2_000


def name_problems(name: str, what: str) -> list[Problem]:
    if name.strip() and len(name) <= LONGEST_NAME and name.isprintable():
        return []
    message = f"{what} must be one line of 1 to {LONGEST_NAME} characters."
    return [Problem("bad-name", message)]


def text_problems(text: str, what: str, cmu_id: str | None = None) -> list[Problem]:
    if text.strip() and len(text) <= LONGEST_TEXT and not any(map(_is_control, text)):
        return []
    message = f"{what} must be plain text of 1 to {LONGEST_TEXT:,} characters."
    return [Problem("bad-text", message, cmu_id)]


def require_text(text: str, what: str) -> None:
    if problems := text_problems(text, what):
        raise Refusal(problems)


def name_key(name: str) -> str:
    """Names that differ only in letter case or spacing would be confused on the telephone."""
    return " ".join(name.casefold().split())


def _is_control(character: str) -> bool:
    return character not in "\t\r\n" and unicodedata.category(character) in ("Cc", "Cs")
