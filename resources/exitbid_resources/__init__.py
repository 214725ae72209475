"""Data that ships with Exitbid: auctions, the rivals' assumptions, samples and icons."""

from pathlib import Path

FOLDER = Path(__file__).parent
