"""What bidders and auctioneers can do at the server, and what each may see."""
