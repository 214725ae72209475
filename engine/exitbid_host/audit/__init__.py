"""Writes receipts and records, and checks them without trusting the server."""
