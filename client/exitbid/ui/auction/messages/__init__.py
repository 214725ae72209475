"""A bidder's messages with the auctioneer."""
