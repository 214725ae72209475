"""Packs the frozen program for each system."""
