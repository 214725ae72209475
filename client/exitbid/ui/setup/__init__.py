"""Choosing an auction and my CMUs."""
