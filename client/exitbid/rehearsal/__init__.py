"""Auctions played on this desktop against simulated rivals, with no Qt and no socket."""
