"""De-rating factors in per cent, as they are typed and as an auction file holds them."""

from fractions import Fraction

from exitbid.files.numerals import parse_percent, plain
from exitbid.files.toml_files import digits, refusal, text
from exitbid_engine.agreements.derating import DeratingTable, Factor
from exitbid_engine.agreements.working import number
from exitbid_engine.amounts import quoted
from exitbid_engine.problems import Refusal

_PLACES = 24
_LAYOUT = (
    'Write [derating] with source = "…", and then [derating.percent] with lines like '
    '"Storage (Duration 2h)" = 22.31.'
)


def parse_factor(typed: str) -> Fraction:
    """NESO also publishes fractions, so a number up to 1 must say that it is a percentage."""
    typed = typed.strip()
    share = parse_percent(plain(typed.removesuffix("%").strip(), set))
    if not 0 <= share <= 1:
        raise refusal("A factor is from 0 to 100%.")
    if 0 < share * 100 <= 1 and not typed.endswith("%"):
        raise refusal(f"Write {number(share * 10_000)} for that fraction, or else {typed}%.")
    return share


def factor_text(share: Fraction) -> str:
    written = number(share * 100, at_least=2, at_most=_PLACES)
    return f"{written}%" if 0 < share * 100 <= 1 else written


def read_factors(value: object) -> DeratingTable:
    """The `[derating]` table of an auction file."""
    if not isinstance(value, dict) or value.keys() != {"source", "percent"}:
        raise refusal(_LAYOUT)
    if not isinstance(value["percent"], dict) or not value["percent"]:
        raise refusal(_LAYOUT)
    factors = []
    for technology, typed in value["percent"].items():
        try:
            factors.append(Factor(technology, parse_factor(digits(typed))))
        except Refusal as refused:
            raise refusal(f"{quoted(technology)}: {refused}") from refused
    return DeratingTable(text(value["source"]), tuple(factors))
