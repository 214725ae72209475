"""Joining an auction on a server, and bidding in it."""
