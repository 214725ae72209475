"""The parts of the window that differ under the 2013 proposal."""
