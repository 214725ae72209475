"""Messages to and from the auctioneer."""
