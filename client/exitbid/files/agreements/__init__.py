"""The files and shipped rates that agreements are worked out from, and their exports."""
