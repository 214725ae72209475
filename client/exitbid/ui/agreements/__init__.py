"""The Agreements window: what a unit may bid, what it is paid, and what failing costs."""
