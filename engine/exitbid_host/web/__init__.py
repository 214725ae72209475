"""Serves a host over HTTPS."""
