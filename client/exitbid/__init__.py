"""The Exitbid desktop client."""

__version__ = "0.2.0"
