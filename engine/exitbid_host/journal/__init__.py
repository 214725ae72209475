"""The append-only record of an auction: its events and its database."""
