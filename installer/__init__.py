"""Sets Exitbid up from a checkout, and builds what users install."""
