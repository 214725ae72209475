"""The parts of the window that are Ireland's own: offers, the gate, and results by step."""
