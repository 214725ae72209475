"""The table in which prices are typed, for auctions, plans and the desk."""
