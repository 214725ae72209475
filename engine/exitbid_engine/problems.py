"""How the rules say no."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Problem:
    """A refusal or a warning: a stable code, and a sentence that says what is allowed."""

    code: str
    message: str
    cmu_id: str | None = None
    field: str | None = None
    """The column or key at fault, as a file spells it."""
    brief: str | None = None
    """The message in a few words, for a table row."""


class Refusal(Exception):
    """The error that carries every problem found, when nothing was done."""

    def __init__(self, problems: Problem | Iterable[Problem]) -> None:
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return " ".join(problem.message for problem in self.problems)
