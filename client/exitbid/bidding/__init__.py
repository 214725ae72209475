"""A bidder's drafts, review and outbox, and the session that sends and retries."""
