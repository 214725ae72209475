"""Bidding when the network fails: codes, paper, the telephone and the readiness check."""
