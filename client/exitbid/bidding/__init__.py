"""What a bidder does, with no Qt: drafts, the outbox, the clock and the gateways."""
