"""Plans: prices prepared with no auction running. No Qt."""
