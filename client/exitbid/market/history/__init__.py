"""The `history` market: a model of rivals that is fitted to real auctions, and its record."""
