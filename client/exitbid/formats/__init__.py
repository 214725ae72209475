"""How each auction format's bids are typed, worded and reported."""
