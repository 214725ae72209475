"""Each auction format's widgets, for the bidder and the auctioneer."""
