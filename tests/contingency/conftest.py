"""The contingency tests work the same desktop as the bidding tests."""

from tests.bidding.conftest import desktop

__all__ = ["desktop"]
