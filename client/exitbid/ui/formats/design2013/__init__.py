"""The widgets of the 2013 design."""
