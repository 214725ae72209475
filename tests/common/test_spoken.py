import pytest

from exitbid.common.spoken import EURO, number_in_words, price_in_digits, price_in_words, spelled
from exitbid_host.protocol import codes


@pytest.mark.parametrize(
    ("pence", "words"),
    [
        (0, "zero pounds exactly"),
        (101, "one pound and one penny"),
        (1550, "fifteen pounds and fifty pence"),
        (5015, "fifty pounds and fifteen pence"),
        (4205, "forty-two pounds and five pence"),
        (10_500, "one hundred and five pounds exactly"),
    ],
)
def test_a_price_in_words(pence, words):
    assert price_in_words(pence) == words


def test_a_large_price_in_euro():
    said = "one hundred and forty-six thousand nine hundred and twenty euro and one cent"
    assert price_in_words(14_692_001, EURO) == said
    assert number_in_words(2_000_007) == "two million and seven"


def test_no_two_prices_sound_alike():
    prices = range(20_000)
    assert len({price_in_words(pence) for pence in prices}) == len(prices)
    assert price_in_digits(1505) == "one five point zero five"


def test_an_id_is_spelled_with_the_words_that_codes_use():
    assert spelled("Fe_0é") == "Foxtrot Echo underscore Zero é"
    assert spelled(codes.ALPHABET) == (
        "Two Three Four Six Seven Nine Alfa Charlie Delta Echo Foxtrot Hotel Juliett Kilo Mike "
        "November Papa Romeo Tango Uniform Whiskey X-ray Yankee"
    )
