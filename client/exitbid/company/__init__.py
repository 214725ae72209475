"""The user's company: its auctions, their CMUs, and how far each has got. No Qt."""
