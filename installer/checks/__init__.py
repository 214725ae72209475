"""Tries an installed Exitbid from outside, as its user would."""
