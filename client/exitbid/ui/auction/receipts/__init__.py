"""A bidder's receipts."""
