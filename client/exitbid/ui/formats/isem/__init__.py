"""The widgets of Ireland's I-SEM auction."""
