"""The 2013 design of the auction: zones, chosen terms and parameters set by formula."""
