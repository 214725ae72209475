"""The widgets of Great Britain's descending clock."""
