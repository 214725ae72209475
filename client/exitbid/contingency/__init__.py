"""Bidding by telephone when the network fails."""
