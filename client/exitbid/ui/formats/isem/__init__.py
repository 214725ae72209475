"""The widgets of Ireland's sealed bid."""
