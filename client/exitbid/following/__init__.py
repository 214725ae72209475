"""Follows the official auction from what its user types. Nothing here reaches a network."""
