"""The model of rivals, and simulations of many markets."""
