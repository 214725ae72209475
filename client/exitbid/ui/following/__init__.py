"""Following the official auction, beside its own site."""
