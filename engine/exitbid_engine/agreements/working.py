"""A figure with its working: the one shape in which every result is shown and exported."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum
from fractions import Fraction

from exitbid_engine.amounts import round_half_up

Exact = Fraction | int
_WORKING_PLACES = 6


class UnitOfMeasure(Enum):
    """A figure's unit: symbol, prefix, suffix, decimals shown, and the value's multiplier."""

    MONEY = ("£", "£", "", 2, Fraction(1, 100))
    PRICE = ("£/kW/year", "£", "/kW/year", 4, Fraction(1, 100))
    CLEARED = ("£/kW/year", "£", "/kW/year", 2, Fraction(1, 100))
    SPENDING = ("£/kW", "£", "/kW", 2, Fraction(1, 100))
    RATE = ("£/MWh", "£", "/MWh", 2, Fraction(1, 100))
    EUROS = ("€", "€", "", 2, Fraction(1, 100))
    EURO_PRICE = ("€/MW/year", "€", "/MW/year", 2, Fraction(1, 100))
    CAPACITY = ("MW", "", " MW", 3, Fraction(1, 1000))
    ENERGY = ("MWh", "", " MWh", 3, Fraction(1))
    PERCENT = ("%", "", "%", 2, Fraction(100))
    YEARS = ("years", "", "", 0, Fraction(1))
    NONE = ("", "", "", 0, Fraction(1))

    def __init__(self, symbol: str, prefix: str, suffix: str, places: int, scale: Fraction) -> None:
        self.symbol, self.prefix, self.suffix = symbol, prefix, suffix
        self.places, self.scale = places, scale

    def plain(self, value: Exact) -> str:
        """`65350.53`: for files and JSON."""
        return _decimal(value * self.scale, self.places, separator="")

    def text(self, value: Exact) -> str:
        """`£65,350.53`: for people."""
        return self._dressed(_decimal(value * self.scale, self.places, separator=","))

    def full(self, value: Exact) -> str:
        """`£65,350.529907`: for a line of working, where rounding would hide a step."""
        return self._dressed(number(value * self.scale, at_least=min(self.places, 2)))

    def _dressed(self, digits: str) -> str:
        return ("−" if digits[0] == "-" else "") + self.prefix + digits.lstrip("-") + self.suffix


@dataclass(frozen=True, slots=True)
class WorkingStep:
    """One step, with its numbers filled in, and the rule that it follows."""

    text: str
    rule: str = ""

    def __str__(self) -> str:
        return f"{self.text} ({self.rule})" if self.rule else self.text


@dataclass(frozen=True, slots=True)
class Figure:
    """A labelled value, with the steps that gave it."""

    label: str
    value: Exact | date | str
    """The exact value. Money is in pence or cents, capacity in kW, energy in MWh, a share of 1."""
    unit: UnitOfMeasure = UnitOfMeasure.NONE
    working: tuple[WorkingStep, ...] = ()
    assumed: bool = False
    """Whether it rests on something that nobody has published, such as future inflation."""

    @property
    def exact(self) -> Fraction:
        if isinstance(self.value, date | str):
            raise TypeError(f"{self.label} is not a number")
        return Fraction(self.value)

    @property
    def text(self) -> str:
        if isinstance(self.value, date):
            return day_text(self.value)
        return self.value if isinstance(self.value, str) else self.unit.text(self.value)

    @property
    def plain(self) -> str:
        if isinstance(self.value, date):
            return self.value.isoformat()
        return self.value if isinstance(self.value, str) else self.unit.plain(self.value)


@dataclass(frozen=True, slots=True)
class Section:
    """Figures under one heading."""

    title: str
    figures: Sequence[Figure]


def total(label: str, parts: list[Figure], unit: UnitOfMeasure = UnitOfMeasure.MONEY) -> Figure:
    """The sum of figures, with one line for each."""
    lines = tuple(WorkingStep(f"{part.label}: {unit.full(part.exact)}") for part in parts)
    value = sum((part.exact for part in parts), Fraction(0))
    summed = WorkingStep(f"Sum, before rounding: {unit.full(value)}")
    return Figure(label, value, unit, (*lines, summed), any(part.assumed for part in parts))


def number(value: Exact, *, at_least: int = 0, at_most: int = _WORKING_PLACES) -> str:
    """As many decimals as it has, or `at_most` and an ellipsis."""
    for places in range(at_least, at_most + 1):
        if 10**places % value.denominator == 0:
            return _decimal(value, places, separator=",")
    return _decimal(value, at_most, separator=",") + "…"


def percent(share: Exact) -> str:
    return number(share * 100, at_most=10) + "%"


def day_text(day: date) -> str:
    return f"{day.day} {day:%b %Y}"


def paragraph(numbers: int | str) -> str:
    """A reference to DECC's design of 2013."""
    return f"2013 design, {'paragraph' if isinstance(numbers, int) else 'paragraphs'} {numbers}"


def _decimal(value: Exact, places: int, separator: str) -> str:
    rounded = round_half_up(Fraction(abs(value) * 10**places))
    whole, part = divmod(rounded, 10**places)
    sign = "-" if value < 0 and rounded else ""
    return f"{sign}{whole:{separator}d}" + (f".{part:0{places}d}" if places else "")
