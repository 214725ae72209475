"""The widgets, dialogs and theme that every screen is made of."""
