"""Runs an auction: the service, its journal and its people."""
