"""Shows how a file was read before it changes anything."""
