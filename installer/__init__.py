"""Sets Exitbid up from a checkout. Standard library only."""
