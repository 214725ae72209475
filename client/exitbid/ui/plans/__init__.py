"""Plans in the window: the list, a plan's own screen, and the Plan tab of an auction."""
