"""The auctioneer's and the monitor's desk."""
